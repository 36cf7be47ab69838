# The conformance script replays metafor's stored numbers through these functions.

fit <- kh_pool(yi, vi, data = trials, slab = paste(author, year))

test_that("kh_compare() sets metafor's intervals side by side", {
  comparison <- kh_compare(kh_pool(y, v))
  expect_identical(comparison$table$test, c("z", "knha", "adhoc", "t", "hybrid", "iqwig6"))
  each <- lapply(c("z", "knha", "adhoc", "t"), function(test) rma(y, v, test = test))
  for (field in c("se", "pval", "ci.lb", "ci.ub", "ddf")) {
    expect_close(comparison$table[[field]][1:4], lapply(each, `[[`, field))
  }
  expect_close(comparison$table$critical[1:2], c(qnorm(0.975), qt(0.975, 3)))
  expect_close(
    comparison$width.change,
    100 * ((each[[2]]$ci.ub - each[[2]]$b) / (each[[1]]$ci.ub - each[[1]]$b) - 1)
  )
  expect_true(comparison$significance.changed)
  expect_false(kh_compare(fit)$significance.changed)
})

test_that("a change of significance shows in the plain printout, whichever test was used", {
  for (test in c("knha", "z")) {
    expect_match(
      printed(kh_pool(y, v, test = test)), "by Conventional (z) but not by Knapp-Hartung",
      fixed = TRUE
    )
  }
  expect_no_match(printed(fit), "Significance changes")
  expect_match(printed(summary(fit)), "Knapp-Hartung is recommended")
})

test_that("an empty interval for tau2 is warned of", {
  expect_warning(
    bounds <- kh_heterogeneity(kh_pool(c(1, 1.01, 1), v[1:3])), "empty", class = "kh_suspect"
  )
  expect_identical(bounds$ci.ub, c(0, 0, 0, 1))
  expect_kh_error(kh_heterogeneity(kh_pool(y, v, method = "EE")), "equal-effects")
})

test_that("subgroups line up with the studies that were used", {
  part <- update(fit, subset = trial != 3)
  groups <- kh_subgroups(part, alloc)$groups
  random <- trials[trials$alloc == "random" & trials$trial != 3, ]
  expect_identical(groups$group, c("alternate", "random", "systematic"))
  expect_close(
    groups[2, c("ci.lb", "z.ci.lb")],
    c(rma(yi, vi, data = random, test = "knha")$ci.lb, rma(yi, vi, data = random)$ci.lb)
  )
  expect_identical(kh_subgroups(part, trials$alloc[-3])$groups, groups)
  expect_warning(kh_subgroups(fit, replace(alloc, 2, NA)), "Ferguson", class = "kh_missing")
  expect_kh_error(kh_subgroups(fit, 1:5), "`by` has length 5")
  expect_kh_error(kh_subgroups(fit, rep("a", 13)), "two different values")
  expect_kh_error(kh_subgroups(update(fit, ~ablat), alloc), "without moderators")
})

test_that("a subgroup of one study is shown and flagged", {
  expect_warning(
    result <- kh_subgroups(fit, year > 1979), "Subgroup TRUE", class = "kh_single_study"
  )
  expect_identical(result$groups$single, c(FALSE, TRUE))
  expect_close(result$groups$ci.ub[2], trials$yi[8] + qnorm(0.975) * sqrt(trials$vi[8]))
  expect_match(printed(result), "separate fits.*One study only")
  expect_match(printed(kh_subgroups(fit, year > 1979, common.tau2 = TRUE)), "common tau")
  expect_no_match(printed(kh_subgroups(update(fit, method = "EE"), alloc)), "own tau|too often")
})

test_that("kh_cumulative() sorts by a variable, and kh_egger() gives the limit", {
  reference <- rma(yi, vi, data = trials, test = "knha")
  expect_close(
    kh_cumulative(fit, year)$ci.lb,
    suppressWarnings(metafor::cumul(reference, order = trials$year))$ci.lb
  )
  expect_identical(kh_cumulative(fit, -year)$study[1], "TPT Madras 1980")
  expect_close(
    kh_egger(fit)[c("limit", "ci.lb", "ci.ub")],
    metafor::regtest(reference)[c("est", "ci.lb", "ci.ub")]
  )
  expect_kh_error(kh_egger(kh_pool(y, 0.1)), "all alike")
  expect_kh_error(kh_egger(kh_pool(y[1:2], v[1:2])), "at least 3")
  expect_kh_error(kh_leave1out(list()), "result of kh_pool()")
})

test_that("kh_report() is true of the fit", {
  text <- function(...) paste(kh_report(kh_pool(...))[c("methods", "results")], collapse = " ")
  expect_match(
    kh_report(fit)$results, "risk ratio was 0.49 (95% CI 0.33 to 0.73); t(12) = -3.95, p = 0.002",
    fixed = TRUE
  )
  expect_match(
    kh_report(fit, identity)$results, "log risk ratio was -0.71 (95% CI -1.11 to -0.32)",
    fixed = TRUE
  )
  expect_match(kh_report(fit, exp)$results, "pooled risk ratio was 0.49", fixed = TRUE)
  expect_match(text(y, v, method = "PM", level = 90), "Paule-Mandel.*90% confidence.*3 degrees")
  expect_match(text(y, v), "and changed statistical significance")
  expect_match(text(y, v, tau2 = 0.5, weights = 1), "user-specified weights.*fixed at 0.50")
  expect_no_match(text(y, v, method = "EE"), "Knapp|tau|prediction|random")
  expect_no_match(kh_report(kh_pool(y, v, test = "z"))$methods, "Knapp")
  expect_match(text(c(0.3, 0.35, 0.28, 0.4), v, test = "hybrid"), "here that was the former")
  expect_match(text(y, v, mods = 1:4), "meta-regression.*F\\(1, 2\\)")
  expect_match(suppressWarnings(text(c(1, NA), c(1, 1))), "only one study.*missing values")
  expect_match(kh_report(update(fit, method = "DL"))$references[1], "^DerSimonian R, Laird N")
})

test_that("p-values are not rounded onto 0.05 or to zero", {
  expect_identical(
    format_p(c(0.0496, 0.05004, 0.0004, 0.2), 3), c("0.0496", "0.05004", "<0.001", "0.200")
  )
})

test_that("broom's verbs work and honour conf.level", {
  skip_if_not_installed("generics")
  reference <- rma(yi, vi, data = trials, test = "knha", level = 80)
  tidied <- generics::tidy(fit, conf.level = 0.8, exponentiate = TRUE)
  expect_close(
    tidied[c("estimate", "conf.low", "conf.high")], exp(unlist(reference[c("b", "ci.lb", "ci.ub")]))
  )
  expect_close(
    generics::glance(fit)[c("tau.squared", "AIC", "nobs")], c(reference$tau2, AIC(reference), 13)
  )
  augmented <- generics::augment(fit, conf.level = 0.8)
  expect_close(augmented[c(".resid", ".lower")], c(residuals(reference), rep(reference$ci.lb, 13)))
  expect_identical(augmented$author, bcg$author)
})
