# Residuals, influence and shrunken estimates, against metafor's.

both <- function(..., test = "knha") {
  call <- match.call()
  call$test <- test
  call$data <- quote(trials)
  call[c("yi", "vi")] <- list(quote(yi), quote(vi))
  lapply(list(ours = kh_pool, theirs = rma), function(f) eval(`[[<-`(call, 1, f)))
}
columns <- function(x, names) unclass(x)[names]
measures <- c("rstudent", "dffits", "cook.d", "cov.r", "tau2.del", "QE.del", "hat", "weight")

test_that("residuals and influence measures are metafor's", {
  cases <- list(
    both(), both(test = "z", method = "EE"), both(mods = ~ ablat + year),
    both(mods = ~ 0 + alloc, method = "DL", test = "adhoc"), both(mods = ~ablat, weights = trial),
    both(tau2 = 0.2, weights = 1 / sqrt(vi), test = "t")
  )
  for (case in cases) {
    ours <- kh_influence(case$ours)
    theirs <- influence(case$theirs)
    expect_close(columns(ours$inf, measures), columns(theirs$inf, measures), tolerance = 1e-7)
    expect_close(ours$dfbs, columns(theirs$dfbs, seq_len(ours$p)), tolerance = 1e-7)
    expect_identical(ours$is.infl, unname(theirs$is.infl))
    for (f in list(rstandard, rstudent)) {
      expect_close(f(case$ours), columns(f(case$theirs), c("resid", "se", "z")))
    }
    expect_close(hatvalues(case$ours), hatvalues(case$theirs))
  }
  expect_identical(influence(case$ours), ours)
  expect_identical(dfbetas(case$ours), ours$dfbs)
  expect_identical(cooks.distance(case$ours), structure(ours$inf$cook.d, names = ours$slab))
})

test_that("with no sampling variance they are those of lm()", {
  fit <- suppressWarnings(kh_pool(mpg, 0, mods = ~ wt + hp, data = mtcars, method = "HE"))
  reference <- lm(mpg ~ wt + hp, mtcars)
  measured <- suppressWarnings(kh_influence(fit))
  expect_close(rstandard(fit)$z, rstandard(reference))
  expect_close(
    columns(measured$inf, c("rstudent", "dffits", "cook.d", "cov.r")),
    c(rstudent(reference), dffits(reference), 3 * cooks.distance(reference), covratio(reference))
  )
  expect_close(measured$dfbs, dfbetas(reference))
})

test_that("shrunken estimates and conditional residuals are metafor's", {
  for (case in list(both(), both(mods = ~ablat, test = "z"), both(method = "EE", test = "z"))) {
    names <- c("pred", "se", "pi.lb", "pi.ub")
    expect_close(kh_blup(case$ours, 90), columns(metafor::blup(case$theirs, 90), names))
    expect_close(kh_ranef(case$ours), columns(metafor::ranef(case$theirs), names))
    expect_close(
      rstandard(case$ours, type = "conditional"),
      columns(rstandard(case$theirs, type = "conditional"), c("resid", "se", "z"))
    )
  }
  expect_close(kh_blup(case$ours, transf = exp)$pi.lb, exp(kh_blup(case$ours)$pi.lb))
  expect_kh_error(kh_blup(kh_pool(y, v, weights = 1:4)), "inverse-variance weights")
})

test_that("a study with a coefficient to itself gets no residual, and the others keep theirs", {
  case <- both(mods = ~ I(trial == 3))
  expect_warning(measured <- kh_influence(case$ours), "without: study 3", class = "kh_status")
  expect_identical(which(is.na(measured$inf$cook.d)), 3L)
  expect_close(measured$inf$cook.d[-3], suppressWarnings(cooks.distance(case$theirs))[-3], 1e-4)
  expect_identical(unlist(rstandard(case$ours)[3, ], use.names = FALSE), c(0, 0, NA))
})

test_that("one dominant study, or a moderator far from zero, costs no digits", {
  # With two studies and equal effects, each residual is their difference in its own units.
  expect_close(
    rstandard(kh_pool(c(1, 3), c(1e-18, 1), method = "EE"))$z, c(-2, 2), tolerance = 1e-12
  )
  near <- kh_influence(kh_pool(yi, vi, mods = ~ablat, data = trials))
  far <- kh_influence(kh_pool(yi, vi, mods = ~ I(ablat + 1e8), data = trials))
  expect_close(columns(far$inf, measures), columns(near$inf, measures), tolerance = 1e-6)
})

test_that("no k by k matrix is needed", {
  k <- 2e5
  fit <- kh_pool(sin(1:k), 1 + cos(1:k)^2, mods = (1:k) / k, method = "DL")
  expect_close(sum(hatvalues(fit)), 2)
  expect_kh_error(hatvalues(fit, type = "matrix"), "no k by k matrix")
})

test_that("rows keep their labels, and their places under na.exclude", {
  fit <- suppressWarnings(kh_pool(c(y, NA, 0.2), c(v, 1, 0.1), slab = letters[1:6]))
  expect_identical(rstudent(fit)$slab, letters[-5][1:5])
  old <- options(na.action = "na.exclude")
  on.exit(options(old))
  expect_identical(which(is.na(hatvalues(fit))), c(e = 5L))
  expect_identical(is.na(kh_influence(fit)$is.infl), 1:6 == 5)
  expect_match(printed(kh_blup(fit)), "e NA NA")
  expect_identical(kh_leave1out(fit)$study, letters[1:6])
  expect_identical(kh_leave1out(fit)$status[5], "missing")
})

test_that("the printout marks influential studies", {
  measured <- kh_influence(kh_pool(c(y, 5), c(v, 0.05), slab = letters[1:5]))
  expect_match(printed(measured), "Knapp-Hartung .* a .* e .*\\* .*customary cut-off")
  expect_length(grep("^[a-e] ", capture.output(print(measured, infonly = TRUE))), 1)
  expect_named(as.data.frame(measured), c(measures, "inf", "dfbs.intrcpt"))
})
