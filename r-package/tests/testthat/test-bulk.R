with_threads <- function(threads, code) {
  old <- options(khpool.threads = threads)
  on.exit(options(old))
  code
}

test_that("kh_simulate() shows the finding of IntHout et al. (2014)", {
  equal <- kh_simulate(rep(0.1, 3), 0.3, nsim = 20000, seed = 1, method = "DL")
  expect_lt(equal$coverage[equal$test == "z"], 0.88)
  expect_lt(abs(equal$coverage[2] - 0.95), 4 * equal$mcse[2])
  expect_lt(
    kh_simulate(c(0.001, 0.1, 0.1), 0.05, nsim = 20000, seed = 1, method = "DL")$coverage[2], 0.93
  )
})

test_that("a fit supplies the settings of a simulation", {
  fit <- kh_pool(y, v, method = "DL", level = 80)
  expect_identical(
    kh_simulate(fit, nsim = 500, seed = 1), kh_simulate(v, fit$tau2, 500, 1, "DL", 80)
  )
  expect_kh_error(kh_simulate(v), "`tau2` must be given")
  expect_kh_error(kh_simulate(v, 0.1, nsim = 0.5), "`nsim`")
  expect_kh_error(kh_simulate(c(v, NA), 0.1), "`vi` is missing: study 5")
})

test_that("seeds fix results, whatever the number of threads", {
  fit <- kh_pool(yi, vi, mods = ~ablat, data = trials)
  run <- function(seed) list(kh_simulate(v, 0.1, 2000, seed), kh_permute(fit, 300, seed))
  expect_identical(with_threads(1, run(5)), with_threads(4, run(5)))
  expect_false(identical(run(5), run(6)))
  set.seed(3)
  first <- run(NULL)
  set.seed(3)
  expect_identical(run(NULL), first)
})

test_that("a permutation test is exact when the arrangements allow", {
  expect_identical(
    unclass(kh_permute(kh_pool(y, v)))[c("pval", "exact", "iter")],
    list(pval = 2 / 16, exact = TRUE, iter = 16L)
  )
  expect_false(kh_permute(kh_pool(y, v), iter = 15)$exact)
})

# The Java threads that are inside a simulation.
simulating_threads <- function() {
  stacks <- rJava::.jcall("java/lang/Thread", "Ljava/util/Map;", "getAllStackTraces")
  stacks <- rJava::.jcall(stacks, "Ljava/util/Collection;", "values")
  stacks <- rJava::.jcall(stacks, "[Ljava/lang/Object;", "toArray", evalArray = FALSE)
  text <- rJava::.jcall("java/util/Arrays", "S", "deepToString", stacks)
  sum(grepl("org.khpool.bulk.Simulation", strsplit(text, "], [", fixed = TRUE)[[1]], fixed = TRUE))
}

test_that("a long run that is left stops, and the engine goes on", {
  leave <- list(show = function(share) if (share > 0) stop("running: ", simulating_threads() > 0))
  expect_error(
    engine_job_on("simulate", kh_pool(y, v), truth = 0.1, nsim = 2e9, seed = 1, .progress = leave),
    "running: TRUE"
  )
  # Left to itself, the run would take the best part of an hour.
  deadline <- Sys.time() + 30
  while (simulating_threads() > 0 && Sys.time() < deadline) Sys.sleep(0.05)
  expect_identical(simulating_threads(), 0L)
  expect_close(kh_pool(y, v)$b, rma(y, v)$b)
})

test_that("progress shows only after a second, and only where it is wanted", {
  visible <- new_progress(TRUE)
  hidden <- new_progress(FALSE)
  environment(visible$show)$started <- environment(hidden$show)$started <- -5
  expect_message(visible$show(0.425), "42% done")
  expect_silent(hidden$show(0.425))
})
