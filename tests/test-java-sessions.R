example <- file.path(root, "examples", "bcg.R")

test_that("khpool works in a JVM that another package started", {
  output <- run_r({
    rJava::.jinit()
    source(Sys.getenv("EXAMPLE"), print.eval = TRUE)
  }, c(EXAMPLE = example))
  expect_output_has(output, bcg_interval)
})

test_that("khpool works in a socket cluster", {
  output <- run_r({
    fit <- function(shift) khpool::kh_pool(c(1, 2, 6) + shift, 1)$b
    fit(0)
    cluster <- parallel::makeCluster(2)
    cat("means", unlist(parallel::parLapply(cluster, 1:2, fit)))
    parallel::stopCluster(cluster)
  })
  expect_output_has(output, "means 4 5")
})

test_that("a forked child works before Java starts, and fails clearly after", {
  output <- run_r({
    fit <- function(shift) {
      tryCatch(khpool::kh_pool(c(1, 2, 6) + shift, 1)$b, kh_error = conditionMessage)
    }
    forked <- function() unique(unlist(parallel::mclapply(1:2, fit, mc.cores = 2)))
    cat("before", forked(), "\n")
    started_there <- function(shift) {
      rJava::.jinit()
      fit(shift)
    }
    cat("there", unlist(parallel::mclapply(1:2, started_there, mc.cores = 2)), "\n")
    rJava::.jinit()
    cat("foreign", forked(), "\n")
    fit(0)
    cat("own", forked(), "\n")
  }, timeout = 120)
  expect_output_has(output, "before 4 5")
  expect_output_has(output, "there 4 5")
  expect_output_has(output, "foreign khpool cannot run in a forked process")
  expect_output_has(output, "own khpool cannot run in a forked process")
})

test_that("running out of memory gets a remedy", {
  output <- run_r({
    options(java.parameters = "-Xmx48m")
    cat(tryCatch(khpool::kh_pool(sin(1:1e6), 1), kh_error = conditionMessage))
  })
  expect_output_has(output, "ran out of memory. In a new session, set options(java.parameters")
})

test_that("a missing or broken rJava gets a remedy", {
  broken <- new_directory()
  file.copy(system.file(package = "rJava"), broken, recursive = TRUE)
  unlink(file.path(broken, "rJava", "libs"), recursive = TRUE)
  output <- run_r(
    cat(tryCatch(khpool::kh_pool(1:3, 1), kh_error = conditionMessage)),
    c(R_LIBS = paste0(broken, ":", Sys.getenv("R_LIBS")))
  )
  expect_output_has(output, "R CMD javareconf")
})

test_that("results do not depend on the locale", {
  session <- function(language, locale) {
    run_r({
      options(java.parameters = paste0("-Duser.language=", Sys.getenv("LANGUAGE_OF_JAVA")))
      library(khpool)
      print(summary(kh_pool(c(0.4, 0.5, 0.6, 0.45), 0.1, test = "IQWIG6")))
      print(kh_subgroups(kh_pool(c(1, 2, 6, 4), 1), c("b", "B2", "b", "B2")))
      print(suppressWarnings(kh_pool(c(1, 6, -2) * 1e-4, c(1, 9, 5) * 1e-8, method = "PM")))
      print(kh_pool(kh_escalc("OR", ai = 0:2, n1i = 9, ci = 3, n2i = 9, to = "if0all")))
    }, c(LANGUAGE_OF_JAVA = language, LC_ALL = locale))
  }
  english <- session("en", "C.UTF-8")
  expect_output_has(english, "Odds ratio")
  # Turkish has its own capital of i and a decimal comma; Persian has its own digits.
  expect_identical(session("tr", "C"), english)
  expect_identical(session("fa", "C.UTF-8"), english)
})

test_that("an interrupt stops a long run, and the session goes on", {
  output <- run_r({
    library(khpool)
    kh_pool(c(1, 2, 6), 1)
    system(paste("(sleep 2; kill -INT", Sys.getpid(), ")"), wait = FALSE)
    cat(tryCatch(kh_simulate(rep(1, 50), 1, nsim = 2e9), interrupt = function(e) "interrupted"))
    cat(" then", kh_pool(c(1, 2, 6), 1)$b)
  }, timeout = 120)
  expect_output_has(output, "interrupted then 3")
})

test_that("the largest inputs fit in the default heap, and larger ones are refused", {
  output <- run_r({
    library(khpool)
    set.seed(1)
    y <- rnorm(2e6)
    v <- rep(0.5, 2e6)
    x <- matrix(runif(3e6), ncol = 3)
    # With equal variances, these are the sample mean and ordinary least squares.
    cat(all.equal(kh_pool(y, v)$se, sd(y) / sqrt(2e6)), "")
    cat(
      all.equal(unname(coef(kh_pool(y[1:1e6], 0.5, mods = x))), unname(coef(lm(y[1:1e6] ~ x)))), ""
    )
    cat(nrow(suppressWarnings(kh_batch(rep(y, 5), 0.5, rep(1:1e6, each = 10)))) == 1e6, "")
    cat(tryCatch(kh_pool(rep(y, 10), 1), kh_error = conditionMessage))
  })
  expect_output_has(output, "TRUE TRUE TRUE The input is too large")
})

test_that("batches fit in a small heap, even if R seldom collects its garbage", {
  output <- run_r({
    options(java.parameters = "-Xmx64m")
    groups <- 500000
    for (round in 1:3) {
      batch <- khpool::kh_batch(rep(c(1, 3), groups), 1, rep(seq_len(groups), each = 2))
    }
    cat(nrow(batch) == groups, all.equal(batch$estimate, rep(2, groups)))
  }, c(R_VSIZE = "4G", R_NSIZE = "10M"))
  expect_output_has(output, "TRUE TRUE")
})

test_that("khpool runs on the other installed JDKs", {
  homes <- unique(normalizePath(dirname(Sys.glob("/usr/lib/jvm/*/release"))))
  major <- vapply(homes, function(home) {
    as.integer(
      sub(
        "[^0-9]*([0-9]+).*", "\\1",
        grep("^JAVA_VERSION=", readLines(file.path(home, "release")), value = TRUE)
      )
    )
  }, 0L)
  skip_if(!any(major > 17), "no JDK newer than 17 is installed")
  for (home in homes[major > 17]) {
    output <- run_r({
      source(Sys.getenv("EXAMPLE"), print.eval = TRUE)
      cat(
        "Java", rJava::.jcall("java/lang/System", "S", "getProperty", "java.specification.version")
      )
    }, c(
      EXAMPLE = example, JAVA_HOME = home, LD_LIBRARY_PATH = "",
      R_LD_LIBRARY_PATH = paste0(R.home("lib"), ":", home, "/lib/server")
    ))
    expect_output_has(output, bcg_interval)
    expect_output_has(output, paste("Java", major[[home]]))
  }
})
