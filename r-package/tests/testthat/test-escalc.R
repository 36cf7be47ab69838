# The stored cases cover each measure and zero-cell rule.

test_that("group sizes work in place of non-events", {
  skip_if_not_installed("metafor")
  reference <- metafor::escalc("OR", ai = c(0, 3), n1i = c(20, 30), ci = c(2, 8), n2i = c(21, 29))
  expect_close(
    kh_escalc("OR", ai = c(0, 3), n1i = c(20, 30), ci = c(2, 8), di = c(19, 21)), reference
  )
  expect_close(kh_escalc("PLO", xi = 0:1, ni = 9), metafor::escalc("PLO", xi = 0:1, ni = c(9, 9)))
})

test_that("ROM follows metafor 5 unless told otherwise", {
  rom <- function(...) {
    kh_escalc("ROM", m1i = 55, sd1i = 47, n1i = 155, m2i = 75, sd2i = 64, n2i = 156, ...)
  }
  expect_close(rom()$yi, -0.310133192941342)
  expect_close(rom(correct = FALSE)$yi, log(55 / 75))
})

test_that("reported intervals give effects on the scale of analysis", {
  expect_close(
    kh_escalc("HR", estimate = 0.5, ci.lb = 0.25, ci.ub = 1, level = 90),
    c(log(0.5), (log(2) / qnorm(0.95))^2)
  )
  expect_close(kh_escalc("MD", estimate = 1, ci.lb = -1, ci.ub = 3), c(1, (2 / qnorm(0.975))^2))
  expect_warning(kh_escalc("MD", estimate = 2, ci.lb = 0.5, ci.ub = 8), class = "kh_suspect")
})

test_that("impossible data are errors", {
  expect_kh_error(
    kh_escalc("RR", ai = c(1, -1), bi = 5, ci = 1, di = 5), "`ai` is negative: study 2"
  )
  expect_kh_error(
    kh_escalc("RR", ai = 1, bi = 5, n1i = 7, ci = 1, di = 5), "`ai` + `bi` is not `n1i`"
  )
  expect_kh_error(kh_escalc("RD", ai = 0, n1i = 0, ci = 1, di = 5), "group is empty")
  expect_kh_error(
    kh_escalc("PR", xi = 5, ni = 4, slab = "A"), "`xi` is larger than `ni`: study 1 (A)"
  )
  expect_kh_error(kh_escalc("COR", ri = 1.2, ni = 10), "`ri`")
  expect_kh_error(kh_escalc("ZCOR", ri = 0.2, ni = 3), "`ni`")
  expect_kh_error(
    kh_escalc("MD", m1i = 1, sd1i = -1, n1i = 5, m2i = 1, sd2i = 1, n2i = 5), "`sd1i` is negative"
  )
  expect_kh_error(kh_escalc("OR", estimate = -0.5, ci.lb = -1, ci.ub = 0), "natural scale")
  expect_kh_error(kh_escalc("MD", estimate = 5, ci.lb = 1, ci.ub = 2), "outside its interval")
  expect_kh_error(kh_escalc("PR", estimate = 50, ci.lb = 40, ci.ub = 60), "not a percentage")
  expect_kh_error(kh_escalc("OR", ai = 1, ci = 1), "needs `bi` or `n1i`")
  expect_kh_error(kh_escalc("COR", ri = 0.2, ni = 9, ai = 1), "`ai` is not used")
  expect_kh_error(kh_escalc("COR", ri = 0.2, ni = 9, vtype = "AV"), "Unknown argument `vtype`")
  expect_kh_error(kh_escalc("PETO", ai = 1), "Unknown `measure`")
})

test_that("doubtful data are warned of", {
  expect_warning(kh_escalc("PR", xi = 0.3, ni = 100), "not whole", class = "kh_suspect")
  expect_warning(
    effects <- kh_escalc("ZCOR", ri = c(1, 0.5), ni = 9), "study 1", class = "kh_missing"
  )
  expect_identical(is.na(effects$yi), c(TRUE, FALSE))
})

test_that("the measure and labels follow their rows", {
  labelled <- kh_escalc(
    "RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg, slab = paste(author, year)
  )
  for (part in list(labelled[13:11, ], subset(labelled, year > 1970))) {
    fit <- kh_pool(yi, vi, data = part)
    expect_identical(fit$slab, paste(part$author, part$year))
    expect_match(printed(fit), "Risk ratio")
  }
  reversed <- labelled$yi
  reversed[] <- rev(reversed)
  expect_identical(kh_pool(reversed, rev(labelled$vi))$slab, 1:13)
})
