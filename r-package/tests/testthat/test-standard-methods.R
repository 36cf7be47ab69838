test_that("update() honours a new left side", {
  flipped <- rma(-yi, vi, mods = ~ablat, data = trials, test = "knha")
  stored <- yi ~ ablat
  for (fit in list(
    kh_pool(yi ~ ablat, vi, data = trials), kh_pool(yi, vi, mods = ~ablat, data = trials),
    kh_pool(stored, vi, data = trials), kh_pool(trials, mods = ~ablat)
  )) {
    expect_parity(expect_silent(update(fit, I(-yi) ~ .)), flipped)
    expect_parity(update(fit, -. ~ .), flipped)
    expect_parity(
      expect_silent(update(fit, mods = ~year)), rma(yi ~ year, vi, data = trials, test = "knha")
    )
  }
})

test_that("update() finds its changes where they were written", {
  yr <- 1900
  method <- "ML"
  fit <- kh_pool(yi, vi, data = transform(trials, method = 1))
  refit <- function(yr, method) lapply(list(fit), update, subset = year > yr, method = method)[[1]]
  expect_identical(
    refit(1960, "DL")[c("k", "method")], list(k = sum(bcg$year > 1960), method = "DL")
  )
})

test_that("update() says when the old call no longer means the same", {
  yr <- 1900
  later <- (function(yr) kh_pool(yi, vi, data = trials, subset = year > yr))(1960)
  expect_warning(update(later, method = "DL"), "other studies", class = "kh_suspect")
  table <- trials
  fit <- kh_pool(yi, vi, mods = ~ablat, data = table)
  table$gappy <- replace(table$year, 2, NA)
  expect_identical(names(suppressWarnings(update(fit, ~ . + gappy))$notes), "missing")
  expect_silent(update(fit, subset = -1, weights = vi, test = "z"))
  table$ablat <- rev(table$ablat)
  expect_warning(update(fit, ~ . + year), "other studies or values", class = "kh_suspect")
})

test_that("results by study follow the option na.action, as metafor's do", {
  gappy <- data.frame(
    yi = replace(c(trials$yi), 2, NA), vi = trials$vi, ablat = replace(bcg$ablat, 3, NA),
    author = paste(bcg$author, bcg$year)
  )
  fit <- suppressWarnings(kh_pool(yi ~ ablat, vi, data = gappy, subset = -1, slab = author))
  reference <- rma(yi ~ ablat, vi, data = gappy, subset = -1, slab = author, test = "knha")
  old <- options(na.action = "na.omit")
  on.exit(options(old))
  for (action in c("na.omit", "na.exclude", "na.pass")) {
    options(na.action = action)
    for (generic in c(fitted, residuals, weights)) {
      expect_equal(generic(fit), generic(reference), tolerance = 1e-8)
    }
    expect_close(predict(fit)$ci.lb, predict(reference)$ci.lb)
    expect_identical(rownames(predict(fit)), names(fitted(reference)))
    expect_identical(rownames(model.matrix(fit)), rownames(model.matrix(reference)))
    expect_identical(nrow(generics::augment(fit)), 10L)
  }
  options(na.action = "na.fail")
  expect_kh_error(kh_pool(yi, vi, data = gappy), "forbids missing values: study 2")
})

test_that("a repeated row counts once, with a warning", {
  expect_warning(fit <- kh_pool(y, v, subset = c(3, 1, 1)), "counts once", class = "kh_suspect")
  expect_identical(fit$ids, c(1L, 3L))
})

test_that("AIC() and BIC() say when fits cannot be compared", {
  full <- kh_pool(yi, vi, data = trials, method = "ML")
  restricted <- update(full, method = "REML")
  expect_identical(dim(expect_silent(AIC(full, update(full, ~ablat)))), c(2L, 2L))
  expect_silent(BIC(restricted, update(restricted, data = trials[13:1, ], tau2 = 0.1)))
  expect_warning(AIC(full, update(full, subset = -1)), "same studies", class = "kh_suspect")
  expect_warning(BIC(full, update(full, -. ~ .)), "same studies", class = "kh_suspect")
  expect_warning(AIC(full, restricted), "only some", class = "kh_suspect")
  expect_warning(AIC(restricted, update(restricted, ~ablat)), "same moderators")
})

test_that("residuals() has metafor's types, and confint() its way to tau2", {
  fit <- kh_pool(yi, vi, mods = ~ablat, data = trials)
  reference <- rma(yi, vi, mods = ~ablat, data = trials, test = "knha")
  for (type in c("pearson", "rstandard", "rstudent")) {
    expect_equal(residuals(fit, type), residuals(reference, type), tolerance = 1e-8)
  }
  expected <- confint(reference, level = 90, control = list(tol = 1e-12))$random
  expect_close(confint(fit, level = 90, random = TRUE)$random, expected)
  expect_kh_error(confint(fit, digits = 2), "add `random = TRUE`")
})
