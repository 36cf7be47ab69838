# The conformance script, which both interpreters run, has one case of each error and warning too.

test_that("missing values are dropped with a warning that names the studies", {
  expect_warning(
    fit <- kh_pool(c(NA, y, 1), c(1, v, NA), slab = letters[1:6]),
    "studies 1 (a), 6 (f)",
    fixed = TRUE, class = "kh_missing"
  )
  expect_parity(fit, rma(y, v, test = "knha"))
  expect_identical(fit$ids, 2:5)
  expect_warning(kh_pool(y, v, subset = c(TRUE, NA, TRUE, TRUE)), "study 2", class = "kh_missing")
  expect_silent(kh_pool(c(y, NA), c(v, -1), subset = 1:4))
})

test_that("awkward studies give metafor's numbers and a warning", {
  expect_warning(fit <- kh_pool(0.4, 0.09), class = "kh_single_study")
  expect_parity(fit, rma(0.4, 0.09))
  expect_warning(fit <- kh_pool(c(1, 1, 1), v[1:3]), "adhoc", class = "kh_zero_width")
  expect_identical(c(fit$ci.lb, fit$ci.ub), c(1, 1))
  expect_warning(fit <- kh_pool(y, c(0, v[-1])), "study 1", class = "kh_zero_variance")
  expect_parity(fit, rma(y, c(0, v[-1]), test = "knha"))
  expect_warning(fit <- kh_pool(y, v, method = "EE", test = "knha"), class = "kh_equal_effects")
  expect_parity(fit, rma(y, v, method = "EE", test = "knha"))
  expect_parity(expect_silent(kh_pool(y, v, method = "FE")), rma(y, v, method = "FE"))
})

test_that("a regression through the origin is right, and says that metafor differs", {
  expect_warning(
    fit <- kh_pool(yi, vi, mods = ~ 0 + ablat, data = trials), class = "kh_through_origin"
  )
  expect_close(fit$QE, deviance(lm(yi ~ 0 + ablat, trials, weights = 1 / vi)))
})

test_that("the default solver says when it is off, or falls back", {
  effects <- c(-0.253, 0.406, -0.8194, 0.4359)
  variances <- c(1.041, 0.002238, 0.2626, 0.04585)
  expect_warning(fit <- kh_pool(effects, variances), "1.305e-6|0.000001305", class = "kh_inexact")
  expect_close(fit$tau2.exact, 0.152301855664)
  expect_match(printed(fit), "exact solution is 0.1523")
  expect_close(expect_silent(kh_pool(effects, variances, solver = "exact"))$ci.ub, 1.03754279069)
  expect_warning(
    fit <- kh_pool(c(1, 2, 1.5, 2.5, 90), c(1, 2, 1, 3, 4), method = "PM"), class = "kh_fallback"
  )
  expect_identical(fit$solver, "exact")
  expect_close(fit$tau2, 1554.3853318)
})

test_that("errors name the argument and the original row", {
  expect_kh_error(
    kh_pool(c(9, y), c(1, v * c(1, 1, -1, 1)), subset = -1), "`vi` is negative: study 4."
  )
  expect_kh_error(kh_pool(y, sei = -v), "`sei` is negative")
  expect_kh_error(kh_pool(y, sei = c(1e-200, v[-1])), "too small")
  expect_kh_error(kh_pool(y, v, weights = c(1, Inf, 1, 1)), "`weights` is infinite: study 2")
  expect_kh_error(kh_pool(y, v, mods = c(1, Inf, 1, 2)), "`mods` is infinite: study 2")
  expect_kh_error(kh_pool(y, v, mods = letters[1:4]), "use a formula")
  expect_kh_error(kh_pool(y, v, mods = 1:3), "`mods` has length 3")
  expect_kh_error(kh_pool(y, v, mods = ~nothing), "`mods` could not be evaluated")
  expect_kh_error(kh_pool(y, v, mods = ~0), "neither an intercept nor a moderator")
  expect_kh_error(kh_pool(y, v, mods = ~ offset(v)), "offset")
  expect_kh_error(kh_pool(yi, vi, weights = trials$typo, data = trials), "does not exist")
  expect_kh_error(kh_pool(y, v, data = nothing), "`data` could not be evaluated")
  expect_kh_error(kh_pool(cbind(y, y), v), "several rows and columns")
  expect_kh_error(kh_pool(numeric(), numeric()), "no usable study")
  expect_kh_error(kh_pool(vi = v), "`yi` must be numeric")
  expect_kh_error(kh_pool(y, v, subset = 9), "`subset`")
  expect_kh_error(kh_pool(y, v, subset = c(TRUE, FALSE)), "`subset` has length 2")
  expect_kh_error(kh_pool(y, v, slab = 1:2), "`slab` has length 2")
  expect_kh_error(kh_pool(y, v, test = "kh"), "Unknown `test`")
  expect_kh_error(kh_pool(y, v, solver = "fast"), "Unknown `solver`")
  expect_kh_error(kh_pool(y, v, method = c("DL", "ML")), "`method` must be one string")
  expect_kh_error(kh_pool(y, v, method = "GENQ"), "`weights` must be given")
  expect_kh_error(kh_pool(y, v, tau2 = -1), "`tau2`")
  expect_kh_error(kh_pool(y, v, tau = 0.3), "Unknown argument `tau`")
  expect_kh_error(kh_pool(y, v, i2def = "2"), "Unknown argument `i2def`")
  expect_kh_error(kh_pool(y, v, scale = ~1), "no location-scale models")
  expect_kh_error(kh_pool(y, v, weights = v, weighted = FALSE), "cannot go with `weights`")
  expect_kh_error(kh_pool(y, v, intercept = FALSE), "needs `mods`")
  expect_kh_error(kh_pool(y, v, mods = ~v, intercept = FALSE), "write `~ 0 + ...`")
  expect_kh_error(kh_pool(y, v, digits = c(2, 3)), "`digits`")
  expect_kh_error(kh_pool(y, v, knha = TRUE, test = "z"), "only one of")
  expect_kh_error(kh_pool(y, v, mods = 1:4, btt = 3), "`btt`")
  expect_kh_error(kh_pool(y, v, mods = 1:4, test = "iqwig6"), "not defined")
  expect_kh_error(kh_pool(numeric(2e6 + 1), 1), "limit")
  for (level in list(0, 1, 100, -5, NA, "95", c(90, 95))) {
    expect_kh_error(kh_pool(y, v, level = level), "`level`")
  }
  expect_s3_class(kh_pool(y, v), "kh_fit")
})

test_that("predict() refuses what it cannot mean", {
  fit <- kh_pool(yi, vi, mods = ~ ablat + alloc, data = trials)
  expect_kh_error(predict(fit, 10), "`newmods` must have these columns")
  expect_kh_error(predict(fit, c(10, NA, 0)), "missing")
  expect_kh_error(predict(fit, newdata = data.frame(ablat = 10)), "lacks these columns: alloc")
  expect_kh_error(predict(fit, newdata = data.frame(ablat = 10, alloc = "new")), "`newdata`")
  expect_kh_error(predict(fit, newdata = data.frame(ablat = "10", alloc = "random")), "`newdata`")
  expect_kh_error(predict(fit, tau2.levels = 1), "Unknown argument")
  expect_kh_error(predict(fit, c(a = 10, ran = 1, sys = 0)), "`newmods` must have these columns")
  expect_kh_error(predict(fit, cbind(0, 1, ablat = 10)), "`newmods` must have these columns")
  expect_kh_error(predict(fit, c(1, 10, 0, 0), intercept = FALSE), "has a column for the intercept")
  expect_kh_error(predict(fit, targs = 1), "needs `transf`")
  expect_kh_error(predict(kh_pool(y, v), 10), "with moderators")
  part <- suppressWarnings(update(fit, subset = alloc != "systematic"))
  expect_kh_error(
    predict(part, newdata = data.frame(ablat = 10, alloc = "systematic")), "cannot estimate"
  )
  expect_close(
    predict(part, newdata = data.frame(ablat = 10, alloc = "random"))$pred,
    sum(coef(part) * c(1, 10, 1))
  )
})

test_that("a Java that is too old gets a remedy", {
  expect_kh_error(check_java_version("1.8.0_292"), "R CMD javareconf")
  expect_kh_error(check_java_version("11.0.2"), "Java 17 or newer")
  expect_silent(check_java_version("25"))
})

test_that("a regression warns where rounding may drown its residuals", {
  expect_warning(
    kh_pool(y, c(1e-40, 1e-30, 1, 1), mods = c(1, 5, 2, 3), method = "EE"), class = "kh_rounding"
  )
})
