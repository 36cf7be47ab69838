# The validation suite compares the engine with Stan and JAGS at length.

test_that("the BCG posterior matches Stan's, within its Monte Carlo error", {
  posterior <- kh_bayes(yi, vi, data = trials, model = "t_approx")
  stan <- rbind(
    c(-0.6863, 0.1902, -1.0639, -0.686, -0.3088), c(0.5866, 0.1611, 0.3456, 0.5623, 0.9708)
  )
  allowed <- c(0.0015, 0.0011) %o% c(4, 5, 12, 5, 12)
  expect_identical(
    dimnames(posterior$summary), list(c("mu", "tau"), c("mean", "sd", "q025", "median", "q975"))
  )
  expect_true(all(abs(posterior$summary - stan) < allowed))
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
  expect_kh_error(kh_bayes(y, v, model = "normal"), "Unknown `model`")
  expect_kh_error(kh_bayes(y, v, tau.scale = 0), "`tau.scale`")
  expect_kh_error(kh_bayes(c(1, 1, 1), 0.1), "no proper posterior")
  expect_warning(
    kh_bayes(y * 500, v * 500, model = "t_approx"), "conflicts with the priors",
    class = "kh_suspect"
  )
})

test_that("the plot shows densities", {
  pdf(NULL)
  on.exit(dev.off())
  curves <- plot(kh_bayes(y, v))
  expect_named(curves, c("mu", "tau", "phi"))
  expect_close(curves$mu$prior, dnorm(curves$mu$x))
  expect_close(curves$tau$prior, 2 * dcauchy(curves$tau$x, 0, 0.5))
  for (curve in curves) {
    area <- sum(diff(curve$x) * (curve$posterior[-1] + curve$posterior[-nrow(curve)]) / 2)
    expect_close(area, 0.998, tolerance = 0.002)
  }
})
