test_that("no zero has a sign", {
  expect_identical(format_fixed(c(-0.004, -0.006, -0), 2), c("0.00", "-0.01", "0.00"))
  expect_identical(format_fixed(c(-0.4, -Inf, NA), 0), c("0", "-Inf", "NA"))
  expect_identical(format_bounds(list(ci.lb = -1e-4, ci.ub = 1), 2), "0.00 to 1.00")
})

test_that("large numbers, which are put together from two parts, have C's digits", {
  x <- c(484786317.03, -484786317.034567, 99999999.99999, 1e7, 12345678.51, 9999999.99999)
  for (decimals in c(0, 2, 4, 10)) {
    expect_identical(format_decimals(x, decimals), sprintf("%.*f", as.integer(decimals), x))
  }
})

test_that("no p-value is rounded to 1", {
  expect_identical(
    format_p(c(1, 0.9996, 0.999, 0, NA), 3, "p"),
    c("p > 0.999", "p > 0.999", "p = 0.999", "p < 0.001", "p = NA")
  )
  expect_identical(format_p(c(1, 0.6, 0.001), 0), c(">0.99", "0.60", "<0.01"))
})

test_that("a table shows only what its rows have", {
  table <- list(
    estimate = c(1, 2), se = c(NA, 0.5), zval = c(NA, 4), ddf = c(NA, 2.456), pval = c(0.2, 0.04),
    ci.lb = c(-1, 0.5), ci.ub = c(5, 4)
  )
  expect_identical(estimate_cells(table, 0.05, 2), list(
    Estimate = c("1.00", "2.00"), SE = c("", "0.50"), `95% CI` = c("-1.00 to 5.00", "0.50 to 4.00"),
    t = c("", "4.00"), df = c("", "2.46"), p = c("0.20", "0.04")
  ))
  expect_named(estimate_cells(lapply(table, `[`, 1), 0.05, 2), c("Estimate", "95% CI", "p"))
  expect_identical(
    format_statistic(table$zval, table$ddf, table$pval, 3),
    c("p = 0.200", "t(2.46) = 4.00, p = 0.040")
  )
})

test_that("messages give counts in full", {
  expect_kh_error(kh_stop("It has ", 1e5, " rows of ", 0.5), "It has 100000 rows of 0.5.")
})
