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
    expect_kh_error(anova(fit, kh_pool(fit$yi, fit$vi, mods = 1:7)), method)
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

test_that("the inversion interval is kept in subgroups and refits", {
  effects <- c(-0.62, -0.10, -0.45, 0.21, 0.30, 0.31, 0.29, 0.30)
  variances <- c(0.012, 0.09, 0.15, 0.11, 0.01, 0.05, 0.08, 0.1)
  half <- rep(1:2, each = 4)
  fit <- kh_pool(effects, variances, test = "inversion")
  result <- kh_subgroups(fit, half)
  # From an independent simulation, good to about 0.005.
  bounds <- unlist(result$groups[c("ci.lb", "ci.ub")])
  expect_lt(max(abs(bounds - c(-1.023, 0.033, 0.441, 0.568))), 0.015)
  halves <- lapply(1:2, function(g) rma(effects, variances, subset = half == g))
  expect_close(
    result$test$statistic, (halves[[1]]$b - halves[[2]]$b)^2 / (halves[[1]]$se^2 + halves[[2]]$se^2)
  )
  expect_match(printed(result), "test: Test inversion.*between the conventional estimates")
  expect_identical(kh_leave1out(fit, cluster = half)$ci.lb, rev(result$groups$ci.lb))
  first <- update(fit, subset = half == 1)
  expect_identical(kh_cumulative(first)$test.used, c("z", rep("inversion", 3)))
  expect_identical(anova(first)$QMp, first$pval)
  expect_lt(abs(anova(first, rhs = first$ci.ub)$QMp - 0.05), 0.005)
})

test_that("what needs standard errors says that it replaced the inversion interval", {
  fit <- kh_pool(yi, vi, data = trials, test = "inversion")
  knha <- update(fit, test = "knha")
  follow_ups <- list(
    kh_blup, kh_influence, rstandard, rstudent, kh_egger,
    function(fit) kh_subgroups(fit, alloc, common.tau2 = TRUE)
  )
  for (f in follow_ups) {
    expect_match(printed(f(fit)), paste0(printed(f(knha)), " Note: The fit's test"), fixed = TRUE)
  }
  expect_warning(hat <- hatvalues(fit), "uses Knapp-Hartung instead")
  expect_identical(hat, hatvalues(knha))
  expect_kh_error(kh_permute(fit), "no statistic to permute")
})

test_that("follow-ups keep the clusters of a robust fit, or refuse it", {
  skip_if_not_installed("clubSandwich")
  data <- data.frame(
    yi = sin(1:24), vi = 0.1 + cos(1:24)^2 / 5, x = cos(3 * 1:24), trial = rep(1:12, each = 2),
    arm = c("a", "b"), era = rep(c("old", "new"), each = 12)
  )
  ours <- function(...) kh_robust(kh_pool(yi, vi, data = data, ...), trial)
  theirs <- function(rows = TRUE, mods = ~1) {
    part <- data[rows, ]
    metafor::robust(rma(yi, vi, mods = mods, data = part), part$trial, clubSandwich = TRUE)
  }
  fields <- c("se", "ddf", "ci.lb")
  fit <- ours()
  expect_close(kh_leave1out(fit)[5, fields], theirs(-5)[fields])
  expect_close(quietly(kh_cumulative(fit, -trial))[18, fields], theirs(7:24)[fields])
  expect_close(kh_subgroups(fit, era)$groups[1, fields], theirs(13:24)[fields])
  expect_close(
    quietly(kh_subgroups(fit, replace(era, 13:14, NA)))$groups[1, fields], theirs(15:24)[fields]
  )
  expect_close(kh_subgroups(fit, arm, common.tau2 = TRUE)$test$pval, theirs(mods = ~arm)$QMp)
  expect_close(kh_egger(fit)$pval, theirs(mods = ~ sqrt(vi))$pval[2])
  expect_close(kh_egger(fit)$fit$pval, theirs(mods = ~ sqrt(vi))$pval)

  full <- ours(mods = ~ x + arm)
  reference <- theirs(mods = ~ x + arm)
  joint <- c("QM", "QMdf", "QMp")
  expect_close(anova(full, btt = 2:3)[joint], reference[joint])
  expect_close(anova(fit, full, test = "Wald")[joint], reference[joint])
  expect_close(anova(full, X = diag(3))[fields], reference[fields])

  expect_kh_error(kh_subgroups(fit, arm), "several subgroups")
  expect_warning(kh_heterogeneity(fit), "ignore their clusters")
  refused <- list(
    kh_blup, kh_influence, rstandard, rstudent, kh_permute, function(fit) kh_egger(fit, "lm"),
    function(fit) anova(fit, full)
  )
  for (f in refused) {
    expect_kh_error(f(fit), "independent effects")
  }
})
