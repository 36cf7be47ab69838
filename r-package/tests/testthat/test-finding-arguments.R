test_that("an argument passed through `...` is evaluated where it was written", {
  yr <- 1970
  expected <- c(sum(bcg$year > 1950), sum(bcg$year > 1960))
  counts <- function(count) vapply(c(1950, 1960), count, 0)
  pool <- function(...) kh_pool(yi, vi, data = trials, ...)
  twice <- function(yr, ...) pool(method = "DL", ...)
  inner <- function(...) (function() kh_pool(yi, vi, data = trials, ...))()
  evaluated <- function(...) eval(quote(kh_pool(yi, vi, data = trials, ...)))
  numbered <- function(...) kh_pool(yi, vi, data = trials, subset = ..2)
  expect_equal(counts(function(yr) pool(subset = year > yr)$k), expected)
  expect_equal(counts(function(yr) twice(1900, sub = year > yr)$k), expected)
  expect_equal(counts(function(yr) inner(subset = year > yr)$k), expected)
  expect_equal(counts(function(yr) evaluated(subset = year > yr)$k), expected)
  expect_equal(counts(function(yr) numbered(0, year > yr)$k), expected)
  expect_equal(counts(function(yr) with(list(), pool(subset = year > yr))$k), expected)
  applied <- function(yr) sapply(list(trials), kh_pool, subset = year > yr)[["k", 1]]
  in_no_frame <- function(yr) {
    do.call(pool, alist(subset = year > yr), envir = list2env(list(yr = yr), parent = globalenv()))
  }
  expect_equal(counts(applied), expected)
  expect_equal(counts(function(yr) in_no_frame(yr)$k), expected)
})

test_that("every function with study-level arguments finds them so", {
  cutoff <- 0
  fit <- kh_pool(yi, vi, data = trials)
  through <- function(f) function(...) f(...)
  sizes <- as.vector(table(bcg$year > 1960))
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  local({
    cutoff <- 1960
    expect_equal(through(kh_subgroups)(fit, year > cutoff)$groups$k, sizes)
    expect_identical(plot(fit, by = year > cutoff), kh_forest(fit, by = bcg$year > 1960))
    expect_identical(
      through(kh_cumulative)(fit, abs(year - cutoff)), kh_cumulative(fit, abs(bcg$year - 1960))
    )
    expect_equal(through(kh_batch)(yi, vi, year > cutoff, trials)$k, sizes)
    effects <- through(kh_escalc)("PR", xi = tpos, ni = tneg + cutoff, data = bcg)
    expect_close(effects$yi, bcg$tpos / (bcg$tneg + 1960))
    weighted <- through(kh_pool)(yi, vi, weights = abs(year - cutoff), data = trials)
    expect_close(weighted$b, weighted.mean(trials$yi, abs(bcg$year - 1960)))
  })
})

test_that("an argument whose place of writing is gone gets a warning, unless it is all columns", {
  prepare <- function(...) function() kh_pool(yi, vi, data = trials, ...)
  yr <- 1960
  expect_warning(prepare(subset = year > yr)(), "yr was looked up", class = "kh_suspect")
  expect_identical(expect_silent(prepare(subset = year > 1960)())$k, sum(bcg$year > 1960))
  expect_identical(expect_silent(prepare(subset = bcg[, -1]$year > yr)())$k, sum(bcg$year > 1960))
})

test_that("the stored call shows what came through `...`", {
  pool <- function(...) kh_pool(yi, vi, , data = trials, ...)
  expect_identical(
    pool(meth = "DL", subset = year > 1950)$call,
    quote(kh_pool(yi = yi, vi = vi, data = trials, subset = year > 1950, method = "DL"))
  )
  expect_kh_error(pool(tau = 0.3), "Unknown argument `tau`")
})

test_that("columns are found by get(), and do not hide the variables of lapply()", {
  yi <- rev(trials$yi)
  expect_close(kh_pool(get("yi"), vi, data = trials)$yi, trials$yi)
  table <- data.frame(X = 1:4, i = 1, vi = v)
  expect_close(lapply(list(y), kh_pool, vi, data = table)[[1]]$yi, y)
})

test_that("a table as `yi` serves as `data` too", {
  ablat <- alloc <- NULL
  expect_parity(
    kh_pool(trials, mods = ~ablat, subset = year > 1950),
    rma(yi, vi, mods = ~ablat, subset = year > 1950, data = trials, test = "knha")
  )
  expect_equal(kh_subgroups(kh_pool(trials), alloc)$groups$k, as.vector(table(bcg$alloc)))
  expect_identical(kh_batch(trials, by = alloc)$group, unique(bcg$alloc))
  expect_kh_error(kh_pool(trials, yi, vi), "give it as `data`")
  expect_kh_error(kh_pool(list(1, 2), v), "`yi` must be numeric")
})
