normal_fit <- function(...) kh_bayes(..., model = "normal")

test_that("the printout names the scale, the priors and the event of each probability", {
  text <- printed(kh_bayes(trials, model = "t_approx", tau.scale = 0.25))
  expect_match(text, "Measure: log risk ratio")
  expect_match(text, "Priors: mu t(12), tau half-Cauchy; scales 1 and 0.25", fixed = TRUE)
  expect_match(text, "P(pooled risk ratio > 1) = 0.000", fixed = TRUE)
  plain <- printed(normal_fit(y, v))
  expect_match(plain, "Measure: unknown")
  expect_match(plain, "P(mu > 0) = 0.97", fixed = TRUE)
})

test_that("a probability is about the measure's own value of no effect, if it has one", {
  # The posterior is symmetric about 0.5, and lies wholly above 0.
  areas <- normal_fit(c(0.4, 0.5, 0.6), 0.001, tau.scale = 0.05, measure = "AUC")
  expect_close(areas[c("p.above.null", "p.positive")], c(0.5, 1), tolerance = 1e-6)
  expect_match(printed(areas), "P(pooled area under the curve > 0.5) = 0.5000", fixed = TRUE)
  for (measure in c("PR", "PLO", "PFT")) {
    shares <- normal_fit(kh_escalc(measure, xi = c(4, 6, 9), ni = c(20, 30, 25)))
    expect_identical(shares$p.above.null, NA_real_)
    expect_false(grepl("P(", printed(shares), fixed = TRUE))
  }
})

test_that("impossible bounds get a caution", {
  text <- printed(normal_fit(kh_escalc("PR", xi = c(1, 2, 9), ni = c(20, 30, 25))))
  expect_match(text, "Note: A credible bound and a prediction bound are impossible")
  expect_match(text, "For Knapp-Hartung: A confidence bound")
})

test_that("the frequentist fit keeps the measure and what its back-transformation needs", {
  effects <- kh_escalc("PFT", xi = c(4, 6, 9, 2), ni = c(20, 30, 25, 15))
  posterior <- normal_fit(effects)
  kept <- c("b", "ci.lb", "measure", "ni")
  expect_identical(posterior$frequentist[kept], kh_pool(effects)[kept])
  expect_match(printed(posterior), "harmonic mean of the study sizes, 21.1")
  grouped <- normal_fit(effects, study = c("b", "a", "b", "c"))$frequentist
  expect_identical(grouped[c("measure", "ni")], list(measure = "PFT", ni = c(45, 30, 15)))
  expect_identical(normal_fit(y, v, measure = "OR")$frequentist$measure, "OR")
})

test_that("one study is not said to have a Knapp-Hartung interval", {
  text <- printed(normal_fit(0.3, 0.04))
  expect_match(text, "Conventional (z) 0.3000 -0.0920 to 0.6920", fixed = TRUE)
  expect_match(text, "its posterior is its prior")
})

test_that("a result that lacks the newer elements prints", {
  posterior <- kh_bayes(trials, model = "t_approx")
  older <- structure(posterior[!names(posterior) %in% c("p.above.null", "ni")], class = "kh_bayes")
  expect_identical(printed(older), printed(posterior))
})

test_that("the plot shows densities", {
  pdf(NULL)
  on.exit(dev.off())
  before <- par(c("mfrow", "mar", "oma", "cex"))
  curves <- plot(kh_bayes(y, v))
  expect_identical(par(names(before)), before)
  expect_named(curves, c("mu", "tau", "phi"))
  expect_close(curves$mu$prior, dnorm(curves$mu$x))
  expect_close(curves$tau$prior, 2 * dcauchy(curves$tau$x, 0, 0.5))
  flat <- plot(normal_fit(y, v, tau.scale = 0.3, level = 99.99), main = "Title", xlab = "Mine")
  expect_true(all(is.na(flat$mu$prior)))
  expect_close(flat$tau$prior, 2 * dnorm(flat$tau$x, 0, 0.3))
  for (curve in c(curves, flat)) {
    area <- sum(diff(curve$x) * (curve$posterior[-1] + curve$posterior[-nrow(curve)]) / 2)
    expect_close(area, 0.998, tolerance = 0.002)
  }
})

test_that("the plot has words on its axes, ratios as ratios, and a key to its shading", {
  file <- tempfile(fileext = ".pdf")
  pdf(file, compress = FALSE, useKerning = FALSE)
  plot(normal_fit(trials, level = 90))
  dev.off()
  lines <- grep(" Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE)
  words <- sub(".*Tm [(](.*)[)] Tj$", "\\1", lines)
  expect_true(all(c("Pooled risk ratio", "Between-study SD", "90% credible interval") %in% words))
  # Every log risk ratio on this axis is negative.
  expect_false(any(startsWith(words, "-")))
})
