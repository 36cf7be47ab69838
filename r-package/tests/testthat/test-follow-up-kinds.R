# Each follow-up on each special kind of fit: it works and says what it did, or refuses.

# The first trial has no events at all, and the second none in one arm.
sparse <- data.frame(
  ai = c(0, 0, 4, 7, 12, 3, 9), n1i = c(20, 35, 60, 80, 150, 40, 95),
  ci = c(0, 3, 9, 8, 30, 2, 21), n2i = c(22, 33, 58, 85, 140, 45, 90),
  group = c("a", "a", "b", "a", "b", "a", "b")
)
counts <- function(method, rows = TRUE) {
  quietly(kh_pool(
    measure = if (method == "Peto") "PETO" else "OR", method = method, data = sparse[rows, ],
    ai = ai, n1i = n1i, ci = ci, n2i = n2i
  ))
}
metafor_counts <- function(method, rows = TRUE) {
  skip_if_not_installed("metafor")
  pool <- if (method == "MH") metafor::rma.mh else metafor::rma.peto
  suppressWarnings(pool(ai = ai, n1i = n1i, ci = ci, n2i = n2i, data = sparse[rows, ]))
}

test_that("Mantel-Haenszel and Peto fits are refitted from their tables", {
  for (method in c("MH", "Peto")) {
    fit <- counts(method)
    without <- lapply(-(1:7), metafor_counts, method = method)
    expect_close(
      quietly(kh_leave1out(fit))[c("estimate", "se", "QE")],
      lapply(c("b", "se", "QE"), function(field) lapply(without, `[[`, field))
    )
    expect_close(quietly(kh_cumulative(fit))$ci.lb[4], metafor_counts(method, 1:4)$ci.lb)
    groups <- quietly(kh_subgroups(fit, group))$groups
    expect_close(
      groups[1, c("estimate", "se", "QE", "QEp")],
      metafor_counts(method, sparse$group == "a")[c("b", "se", "QE", "QEp")]
    )
    whole <- metafor_counts(method, -1)
    for (f in list(rstandard, rstudent)) {
      expect_close(quietly(f(counts(method, -1)))$z, suppressWarnings(f(whole))$z)
    }
    expect_close(anova(fit)$QMp, metafor_counts(method)$pval)
    for (f in list(hatvalues, kh_influence, cooks.distance, kh_blup)) {
      expect_kh_error(f(fit), "pools the counts themselves")
    }
  }
})

test_that("methods that pool counts say what the asymmetry test used, and refuse the rest", {
  for (method in c("MH", "Peto", "DLMH")) {
    fit <- counts(method)
    used <- if (method == "DLMH") "DL" else "EE"
    result <- kh_egger(fit)
    expect_close(
      result$pval, rma(fit$yi, fit$vi, mods = sqrt(fit$vi), method = used, test = fit$test)$pval[2]
    )
    expect_match(printed(result), paste("weights and method", used, "instead"))
    expect_kh_error(kh_permute(fit), method)
    expect_kh_error(kh_subgroups(fit, group, common.tau2 = TRUE), method)
  }
})

test_that("a DLMH fit is measured at its own tau2", {
  fit <- kh_pool(
    measure = "RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg, method = "DLMH"
  )
  reference <- rma(yi, vi, data = trials, tau2 = fit$tau2, test = "knha")
  expect_close(kh_blup(fit)$pi.lb, metafor::blup(reference)$pi.lb)
  expect_close(kh_influence(fit)$inf$tau2.del[4], update(fit, subset = -4)$tau2)
  expect_close(kh_leave1out(fit)$ci.lb[4], update(fit, subset = -4)$ci.lb)
})
