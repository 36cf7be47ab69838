# The Java tests and the validation suite hold the engine to brute force and JAGS at length.

test_that("the BCG posterior matches a brute-force integration", {
  posterior <- kh_bayes(yi, vi, data = trials, model = "t_approx")
  exact <- rbind(
    c(-0.686655, 0.187602, -1.061142, -0.685902, -0.315118),
    c(0.586043, 0.161244, 0.344589, 0.561549, 0.969274)
  )
  expect_identical(
    dimnames(posterior$summary), list(c("mu", "tau"), c("mean", "sd", "q025", "median", "q975"))
  )
  expect_true(all(abs(posterior$summary - exact) < 0.001 * exact[, 2]))
  expect_lt(posterior$integration.error, 0.001)
  expect_identical(kh_bayes(yi, vi, data = trials, model = "t_approx")$summary, posterior$summary)
  expect_match(printed(posterior), "Knapp-Hartung 0.4894 0.3301 to 0.7257")
})

test_that("prior scales and the level reach the engine", {
  # With tau held at 0 and a flat prior, the posterior of mu is the equal-effects estimate.
  posterior <- suppressWarnings(
    kh_bayes(y, v, model = "t_approx", mu.scale = 1e4, tau.scale = 1e-9, level = 80)
  )
  reference <- rma(y, v, method = "EE", level = 80)
  expect_close(posterior$intervals["mu", ], reference[c("ci.lb", "ci.ub")], tolerance = 1e-4)
  expect_close(posterior$p.positive, pnorm(reference$zval), tolerance = 1e-5)
})

test_that("observations of one study share its effect", {
  grouped <- kh_bayes(
    c(y - 0.1, y + 0.1), 2 * c(v, v), study = rep(letters[1:4], 2), model = "t_approx"
  )
  expect_close(grouped$summary, kh_bayes(y, v, model = "t_approx")$summary, tolerance = 1e-4)
  expect_close(grouped$frequentist$ci.lb, rma(y, v, test = "knha")$ci.lb)
})

test_that("standard errors that look too small get a note", {
  posterior <- kh_bayes(c(0, 1, -1, 0.1, 0.9, -0.8), sei = 0.05, study = rep(1:2, each = 3))
  expect_gt(posterior$p.phi, 0.95)
  expect_match(printed(posterior), "standard errors look too small")
})

test_that("bad input is refused or warned of", {
  expect_kh_error(kh_bayes(1, 1), "at least two studies")
  expect_kh_error(kh_bayes(y, v, study = rep(1, 4)), "at least two studies")
  expect_kh_error(kh_bayes(y, v, study = c(1, NA, 2, 2)), "`study` is missing: study 2")
  expect_kh_error(kh_bayes(y, v, model = "gaussian"), "Unknown `model`")
  expect_kh_error(kh_bayes(y, v, tau.scale = 0), "`tau.scale`")
  expect_kh_error(kh_bayes(c(1, 1, 1), 0.1), "no proper posterior")
  expect_warning(
    kh_bayes(y * 500, v * 500, model = "t_approx"), "conflicts with the priors",
    class = "kh_suspect"
  )
})

test_that("the normal model gives bayesmeta's median and interval, to its 0.001", {
  posterior <- kh_bayes(
    c(-0.62, -0.10, -0.45, 0.21), c(0.012, 0.09, 0.15, 0.11),
    model = "normal", tau.scale = 0.2
  )
  expect_identical(rownames(posterior$summary), c("mu", "tau"))
  mu <- posterior$summary["mu", c("median", "q025", "q975")]
  expect_close(mu, c(-0.3833, -0.6839, 0.0320), floor = 1, tolerance = 0.001)
})

test_that("a prior scale that the model does not use is never passed over in silence", {
  expect_kh_error(kh_bayes(y, v, model = "normal", mu.scale = 1), "no `mu.scale`")
  expect_kh_error(kh_bayes(y, v, model = "normal", phi.scale = 1), "no `phi.scale`")
  expect_warning(kh_bayes(y, v, model = "t_approx", phi.scale = 2), "`phi.scale` has no effect")
  expect_warning(kh_bayes(y * 500, sei = 50, model = "normal"), "Set `tau.scale` in the units")
})

test_that("a long fit reports its progress, at which it can be left", {
  # These 250 studies of two observations take seconds.
  inputs <- list(
    yi = sin(1:500), vi = rep(0.3, 500), study = rep(1:250, 2), model = "hksj",
    scales = list(1, 0.5, 1), level = 0.05
  )
  leave <- list(show = function(share) if (share > 0) stop("left"))
  expect_error(engine_bayes("bayes", inputs, .progress = leave), "left")
})
