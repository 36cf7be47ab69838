# validation/renjin/printouts.txt holds the other printouts, for both interpreters.

test_that("printouts keep their layout", {
  expect_snapshot(kh_compare(kh_pool(c(0.4, 0.5, 0.6), c(0.1, 0.2, 0.1))))
  expect_snapshot(
    kh_pool(kh_escalc("ZCOR", ri = c(0.2, 0.5, 0.4), ni = c(40, 60, 25)), test = "adhoc")
  )
  expect_snapshot(kh_reproduce(y, v, 0.9, 0.1, 1.7))
})

test_that("printing ignores the session's number options", {
  before <- printed(summary(kh_pool(y, v, level = 97.5)))
  old <- options(digits = 3, scipen = -5, OutDec = ",")
  on.exit(options(old))
  expect_identical(printed(summary(kh_pool(y, v, level = 97.5))), before)
})
