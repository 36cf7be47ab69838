counts <- data.frame(a = c(0, 4, 5, 0, 7), c = c(3, 6, 9, 0, 8), n = c(50, 40, 60, 30, 80))
pool_counts <- function(...) {
  suppressWarnings(kh_pool(measure = "OR", ai = a, n1i = n, ci = c, n2i = n, data = counts, ...))
}
as_ratio <- function(fit) do.call(sprintf, c("%.2f [%.2f, %.2f]", lapply(fit, exp)))
bounds <- c("b", "ci.lb", "ci.ub")

test_that("Mantel-Haenszel and Peto are drawn under their names, with their weights", {
  skip_if_not_installed("metafor")
  for (method in c("MH", "Peto")) {
    pool <- if (method == "MH") metafor::rma.mh else metafor::rma.peto
    expected <- suppressWarnings(pool(ai = a, n1i = n, ci = c, n2i = n, data = counts))
    forest <- drawn(kh_forest(pool_counts(method = method)))
    name <- c(MH = "Mantel-Haenszel", Peto = "Peto")[[method]]
    expect_identical(row_of(forest, name)[2], as_ratio(unname(unclass(expected)[bounds])))
    expect_close(forest$value$weight[1:5], weights(expected))
    expect_drawn(forest, sprintf("Test of overall effect: z = %.2f", expected$zval))
    expect_not_drawn(forest, "Knapp|Random|Conventional|Prediction")
  }
})

test_that("subgroups of a Mantel-Haenszel fit are pooled in the same way", {
  skip_if_not_installed("metafor")
  fit <- pool_counts(method = "MH")
  forest <- drawn(kh_forest(fit, by = n > 45, diamonds = "own"))
  expected <- metafor::rma.mh(ai = a, n1i = n, ci = c, n2i = n, data = counts, subset = n > 45)
  expect_identical(
    row_of(forest, "Mantel-Haenszel", 2)[2], as_ratio(unname(unclass(expected)[bounds]))
  )
  expect_drawn(forest, "n > 45: TRUE")
})

test_that("RevMan's random-effects model is named, with its corrections and exclusions", {
  forest <- drawn(kh_forest(pool_counts(method = "DLMH", conventions = "revman")))
  expect_drawn(forest, "Mantel-Haenszel", "RevMan", "Continuity correction of 0.5 in 1 study")
  expect_identical(row_of(forest, "Study 4"), c("Study 4", "0", "30", "0", "30", "Not estimable"))
})

test_that("an interval by test inversion keeps its asymmetry, and has only a p-value", {
  fit <- kh_pool(c(-0.62, -0.10, -0.45, 0.21), c(0.012, 0.09, 0.15, 0.11), test = "inversion")
  forest <- drawn(kh_forest(fit))
  expect_close(
    forest$value[forest$value$kind == "pooled", c("ci.lb", "ci.ub")], c(fit$ci.lb, fit$ci.ub)
  )
  expect_match(forest$text, "Test inversion: p = 0[.][0-9]+ ")
  expect_drawn(forest, "DerSimonian-Laird")
  expect_not_drawn(forest, "NA|Prediction")
})

test_that("a cluster-robust fit has its own degrees of freedom, and no sums of people", {
  fit <- kh_robust(kh_pool(yi, vi, data = trials), rep(1:6, length.out = 13))
  forest <- drawn(kh_forest(fit))
  expect_drawn(forest, sprintf("(CR2): t(%.2f)", fit$ddf), "13 estimates in 6 clusters")
  expect_identical(row_of(forest, "100.0%"), c("Total", "100.0%"))
})

test_that("totals leave out a study with missing data", {
  fit <- suppressWarnings(
    kh_pool(measure = "RR", ai = c(2, 3, NA), n1i = 2:4 * 10, ci = c(4, 6, 30), n2i = c(20, 31, 40))
  )
  expect_identical(row_of(drawn(kh_forest(fit)), "Total", 3)[2:5], c("5", "50", "10", "51"))
})

test_that("double arcsines are transformed back at the size of the studies that each row pools", {
  events <- c(1, 0, 3, 2, 40, 55, 9, 30)
  sizes <- c(15, 12, 20, 18, 900, 1200, 300, 700)
  group <- rep(1:2, each = 4)
  large <- rma(measure = "PFT", xi = events, ni = sizes, subset = 5:8, test = "knha")
  expected <- metafor::transf.ipft.hm(c(large$b), list(ni = sizes[5:8]))
  fit <- kh_pool(measure = "PFT", xi = events, ni = sizes)
  expect_match(printed(kh_subgroups(fit, group)), sprintf(" 2 4 %.4f", expected), fixed = TRUE)
  forest <- drawn(kh_forest(fit, by = group, digits = 3), width = 12)
  expect_drawn(forest, sprintf("%.3f [", expected), "its own studies' sizes")
  steps <- drawn(plot(kh_cumulative(fit), digits = 3), width = 12)
  expect_drawn(steps, sprintf("%.3f [", 1 / 15))
  expect_close(kh_leave1out(fit)$size[1], 1 / mean(1 / sizes[-1]))
})
