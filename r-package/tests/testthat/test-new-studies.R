test_that("new studies are coded with the constants of the fitted ones", {
  latitudes <- data.frame(ablat = c(10, 50))
  centre <- 30
  straight <- predict(rma(yi, vi, mods = ~ablat, data = trials, test = "knha"), c(10, 50))
  curved <- predict(
    rma(yi, vi, mods = ~ ablat + I(ablat^2), data = trials, test = "knha"),
    cbind(c(10, 50), c(100, 2500))
  )
  fits <- lapply(
    c(
      ~ I(ablat - mean(ablat)), ~ scale(ablat), ~ c(scale(ablat)), ~ I(ablat / max(ablat)),
      ~ I((ablat - median(ablat)) / sd(ablat)), ~ I(ablat - mean(trials$ablat)),
      ~ I(ablat - centre), ~ poly(ablat, 2), ~ ablat + I(scale(ablat)^2),
      ~ poly(ablat - mean(ablat), 2)
    ),
    function(mods) kh_pool(yi, vi, mods = mods, data = trials)
  )
  centre <- 0
  for (fit in fits) {
    expected <- if (fit$p == 2) straight else curved
    expect_close(predict(fit, newdata = latitudes)$ci.lb, expected$ci.lb, tolerance = 1e-6)
    expect_close(predict(fit, newdata = list(ablat = 10))$pred, expected$pred[1], tolerance = 1e-6)
  }
})

test_that("a fitted study, given as a new one, gets its fitted value", {
  table <- transform(bcg, yi = trials$yi, vi = trials$vi, era = ordered(year %/% 15))
  formulas <- c(
    ~ I(ablat > median(ablat)), ~ cut(ablat, 3), ~ relevel(factor(alloc), "random"), ~era,
    ~ as.numeric(factor(alloc)), ~ alloc * I(year - min(year)), ~ splines::ns(ablat, 2),
    ~ cut(ablat, quantile(ablat, 0:2 / 2), include.lowest = TRUE)
  )
  for (mods in formulas) {
    fit <- kh_pool(yi, vi, mods = mods, data = table, subset = -1)
    expect_close(predict(fit, newdata = table[c(5, 2), ])$pred, fitted(fit)[c("5", "2")])
  }
})

test_that("a term that depends on the whole sample is refused", {
  for (mods in c(~ rank(ablat), ~ ave(ablat, alloc), ~ cut(ablat, 3))) {
    fit <- kh_pool(yi, vi, mods = mods, data = trials)
    expect_kh_error(predict(fit, newdata = data.frame(ablat = 0, alloc = "random")), "`newdata`")
  }
})

test_that("a moderator from outside `data` must be in `newdata` too", {
  dose <- seq_len(13)
  fit <- kh_pool(yi, vi, mods = ~ ablat + dose, data = trials)
  expect_kh_error(predict(fit, newdata = bcg), "lacks these columns: dose")
})

test_that("predict() takes metafor's arguments", {
  fit <- kh_pool(yi, vi, mods = ~ ablat + factor(alloc), data = trials, slab = author)
  reference <- rma(yi, vi, mods = ~ ablat + factor(alloc), data = trials, test = "knha")
  columns <- c("pred", "ci.lb", "ci.ub", "pi.lb", "pi.ub")
  expect_same <- function(ours, ...) {
    expect_close(ours[columns], unclass(predict(reference, ...))[columns])
  }
  rows <- rbind(low = c(10, 1, 0), high = c(50, 0, 1))
  power <- function(x, targs) targs$base^x
  expect_same(predict(fit, c(sys = 0, ran = 1, abl = 30)), c(30, 1, 0))
  expect_same(predict(fit, cbind(1, rows)), rows)
  expect_same(predict(fit, rows, adjust = TRUE), rows, level = 97.5)
  expect_same(predict(fit, rows, pi.type = "Riley"), rows, pi.type = "riley")
  expect_same(
    predict(fit, rows, transf = power, targs = list(base = 2)), rows, transf = function(x) 2^x
  )
  expect_close(
    predict(fit, rows, transf = metafor::transf.exp.int)$pred,
    exp(predict(reference, rows)$pred + reference$tau2 / 2), tolerance = 1e-4
  )
  expect_equal(predict(fit, addx = TRUE)$X, predict(reference, addx = TRUE)$X, ignore_attr = TRUE)
  expect_identical(rownames(predict(fit, rows)), c("low", "high"))
  expect_identical(rownames(predict(fit)), fit$slab)
  expect_match(
    printed(predict(fit, rows, digits = 2)), sprintf("low %.2f ", predict(reference, rows)$pred[1])
  )
})

test_that("contrasts, probabilities and covariances of predictions are right", {
  fit <- kh_pool(yi, vi, mods = ~ablat, data = trials)
  reference <- rma(yi, vi, mods = ~ablat, data = trials, test = "knha")
  columns <- c("pred", "se", "ci.lb", "pi.ub")
  contrast <- unclass(predict(reference, c(10, 20), intercept = FALSE))[columns]
  expect_close(predict(fit, c(10, 20), intercept = FALSE)[columns], contrast)
  expect_close(predict(fit, cbind(0, c(10, 20)))[columns], contrast)
  mean <- predict(reference, c(0, 50), vcov = TRUE)
  expect_close(predict(fit, c(0, 50), vcov = TRUE)$vcov, mean$vcov)
  distance <- function(tau2) (-0.2 - mean$pred$pred) / sqrt(mean$pred$se^2 + tau2)
  expect_close(predict(fit, c(0, 50), prob = "< -0.2")$prob, pt(distance(reference$tau2), 11))
  expect_close(
    predict(fit, c(0, 50), prob = ">-0.2", hetvar = c(0, 1))$prob, pt(-distance(c(0, 1)), 11)
  )
  expect_kh_error(predict(fit, prob = "0"), "`prob` must be like")
  expect_kh_error(predict(fit, hetvar = -1), "not negative")
  expect_kh_error(predict(update(fit, method = "EE"), prob = "<0"), "prediction interval")
})

test_that("pairmat() needs no fit inside predict()", {
  fit <- kh_pool(yi, vi, mods = ~ 0 + alloc, data = trials)
  pairs <- rbind(c(-1, 1, 0), c(-1, 0, 1), c(0, -1, 1))
  expect_close(
    predict(fit, pairmat(btt = "alloc"))$ci.lb,
    predict(rma(yi, vi, mods = ~ 0 + alloc, data = trials, test = "knha"), pairs)$ci.lb
  )
})

test_that("augment() honours newdata", {
  fit <- kh_pool(yi, vi, mods = ~ablat, data = trials)
  expect_close(
    generics::augment(fit, newdata = data.frame(ablat = c(10, 50)))$.lower,
    predict(rma(yi ~ ablat, vi, data = trials, test = "knha"), c(10, 50))$ci.lb
  )
  expect_warning(generics::augment(fit, interval = "prediction"), "no effect: `interval`")
})
