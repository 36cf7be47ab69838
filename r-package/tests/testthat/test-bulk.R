with_threads <- function(threads, code) {
  old <- options(khpool.threads = threads)
  on.exit(options(old))
  code
}

test_that("each row of a batch equals kh_pool() on that group", {
  set.seed(1)
  studies <- data.frame(gene = sample(paste0("g", 1:60), 400, TRUE), vi = exp(runif(400, -6, 0)))
  studies$yi <- rnorm(400, 0, sqrt(studies$vi + 0.05))
  for (method in c("REML", "PM", "EE")) {
    batch <- suppressWarnings(kh_batch(yi, vi, gene, studies, method))
    expect_identical(batch$group, unique(studies$gene))
    singles <- lapply(batch$group, function(name) {
      suppressWarnings(kh_pool(yi, vi, data = studies, subset = gene == name, method = method))
    })
    fields <- c(
      k = "k", estimate = "b", se = "se", pval = "pval", ci.lb = "ci.lb", tau2 = "tau2", I2 = "I2"
    )
    for (column in names(fields)) {
      expect_identical(batch[[column]], sapply(singles, function(fit) fit[[fields[[column]]]][1]))
    }
    expect_identical(batch$status == "ok", lengths(lapply(singles, `[[`, "notes")) == 0)
  }
})

test_that("bad groups get a status, NAs and one warning", {
  warnings <- capture_warnings(batch <- kh_batch(
    c(y, y, NA, y, NA, Inf, 1), c(v, -v, 1, v, 1, 1, 1), factor(rep(6:1, c(4, 4, 5, 1, 1, 1)))
  ))
  expect_length(warnings, 1)
  expect_identical(batch$group, factor(6:1))
  expect_identical(
    sub(":.*", "", batch$status), c("ok", "error", "missing", "error", "error", "single_study")
  )
  expect_close(batch$estimate, c(rma(y, v)$b, NA, rma(y, v)$b, NA, NA, 1))
  expect_kh_error(kh_batch(y, v, c(1, NA, 1, 1)), "`by` is missing: study 2")
  expect_kh_error(kh_batch(y, v, 1:2), "`by` has length 2")
  expect_kh_error(kh_batch(y, v, 1:4, method = "RE"), "Unknown `method`")
})

test_that("a bad standard error fails its own group only", {
  sei <- c(1e-200, 1, -1e-200, 1, sqrt(v))
  batch <- suppressWarnings(kh_batch(c(y, y), sei = sei, by = rep(1:3, c(2, 2, 4))))
  expect_match(batch$status[1], "^error.*too small")
  expect_match(batch$status[2], "^error.*negative")
  expect_close(batch$estimate, c(NA, NA, rma(y, v)$b))
})

test_that("sorted group numbers may have gaps", {
  batch <- kh_batch(c(y, y[1:3]), c(v, v[1:3]), rep(c(2L, 5L), 4:3))
  expect_identical(batch[c("group", "k")], data.frame(group = c(2L, 5L), k = 4:3))
  expect_close(batch$estimate, c(rma(y, v)$b, rma(y[1:3], v[1:3])$b))
})

test_that("a batch that spans several pieces keeps its rows apart", {
  groups <- 120000
  batch <- kh_batch(
    rep(y, each = groups) + seq_len(groups), rep(v, each = groups), rep(seq_len(groups), 4)
  )
  expect_close(batch$estimate - seq_len(groups), rep(rma(y, v)$b, groups))
})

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

test_that("a long run can be left, and the engine goes on", {
  leave <- list(show = function(share) stop("left at ", share))
  job <- function(words, vectors, studies) engine_job(words, vectors, studies, leave)
  expect_error(engine_on("simulate", kh_pool(y, v), NULL, list(0.1, 2e9, 1), job), "left at")
  expect_close(kh_pool(y, v)$b, rma(y, v)$b)
})

test_that("progress shows only after a second, and only where it is wanted", {
  visible <- new_progress(TRUE)
  hidden <- new_progress(FALSE)
  environment(visible$show)$started <- environment(hidden$show)$started <- -5
  expect_message(visible$show(0.425), "42% done")
  expect_silent(hidden$show(0.425))
})
