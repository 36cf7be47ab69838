# The arguments that the follow-ups share with metafor's, and what their printouts say.

fit <- kh_pool(yi, vi, data = trials, slab = paste(author, year))
refit_fields <- function(x) list(x$estimate, x$tval, x$pval, x$ci.lb, x$Q, x$Qp, x$tau2, x$I2, x$H2)

test_that("leave-one-out and cumulative results answer to metafor's names", {
  reference <- rma(yi, vi, data = trials, test = "knha")
  power <- function(x, targs) exp(x)^targs
  expect_close(
    refit_fields(kh_leave1out(fit, transf = power, targs = 2)),
    refit_fields(metafor::leave1out(reference, transf = function(x) exp(2 * x)))
  )
  steps <- kh_cumulative(fit, ablat, collapse = TRUE, decreasing = TRUE)
  expect_identical(steps$study[1:3], c("55", "52", "44"))
  north <- rma(yi, vi, data = trials, subset = ablat >= 44, test = "knha")
  expect_close(steps$ci.ub[3], north$ci.ub)
  expect_close(
    kh_leave1out(fit, cluster = alloc)$ci.ub[2],
    rma(yi, vi, data = trials, subset = alloc != "random", test = "knha")$ci.ub
  )
  expect_kh_error(kh_leave1out(fit, cluster = rep(1, 13)), "two different values")
  expect_kh_error(kh_cumulative(fit, collapse = TRUE), "needs `order`")
  expect_kh_error(kh_cumulative(fit, targs = 1), "needs `transf`")
})

test_that("leave-one-out takes moderators, and gives no coefficient that has changed its meaning", {
  rows <- kh_leave1out(update(fit, ~ ablat + alloc))
  reference <- rma(yi, vi, mods = ~ ablat + alloc, data = trials[-4, ], test = "knha")
  fourth <- rows[rows$study == fit$slab[4], ]
  expect_identical(fourth$term, rownames(reference$b))
  expect_close(fourth[c("estimate", "ci.lb", "pval")], reference[c("b", "ci.lb", "pval")])
  # Study 5 is then alone in the reference level.
  lone <- update(fit, ~alloc, subset = trial != 6)
  expect_warning(rows <- kh_leave1out(lone), "cannot estimate every", class = "kh_status")
  expect_identical(unique(rows$study[is.na(rows$estimate)]), fit$slab[5])
})

test_that("a table names its scale and test, until its numbers are changed", {
  rows <- kh_leave1out(fit, digits = 2)
  expect_s3_class(rows, "data.frame")
  expect_match(printed(rows), "test: Knapp-Hartung Measure: log risk ratio .* -0.71 ")
  expect_match(printed(rows[1:2, c("study", "H2")]), "log risk ratio H2 Aronson")
  expect_identical(attr(rows[1:2, 1:3], "overall"), attr(rows, "overall"))
  expect_match(printed(kh_leave1out(fit, transf = exp)), "then transformed")
  expect_identical(
    capture.output(print(rows, row.names = FALSE)),
    capture.output(print(as.data.frame(rows), row.names = FALSE))
  )
  rows$estimate <- exp(rows$estimate)
  expect_no_match(printed(rows), "Measure")
})

test_that("a follow-up that cannot use the fit's test says what it used", {
  iqwig <- update(fit, test = "iqwig6")
  common <- kh_subgroups(iqwig, alloc, common.tau2 = TRUE)
  expect_identical(common$groups, kh_subgroups(fit, alloc, common.tau2 = TRUE)$groups)
  expect_identical(common$settings$test, "knha")
  for (result in list(common, kh_egger(iqwig))) {
    expect_match(printed(result), "test: Knapp-Hartung .*uses Knapp-Hartung instead")
  }
  expect_match(printed(kh_subgroups(iqwig, alloc)), "test: IQWiG 6 .* Used ")
})

test_that("subgroups have their own Q and their share of the weight", {
  random <- trials$alloc == "random"
  own <- rma(yi, vi, data = trials, subset = random)
  share <- sum(weights(rma(yi, vi, data = trials))[random])
  for (common in c(FALSE, TRUE)) {
    groups <- kh_subgroups(fit, alloc, common)$groups
    expect_close(groups[2, c("QE", "QE.df", "QEp", "weight")], c(own$QE, 6, own$QEp, share))
  }
})

test_that("a fixed tau2 is no finding", {
  fixed <- update(fit, tau2 = 5)
  expect_warning(bounds <- kh_heterogeneity(fixed), "fixed at 5", class = "kh_suspect")
  expect_identical(bounds$estimate, rep(NA_real_, 4))
  expect_identical(bounds$ci.ub, kh_heterogeneity(fit)$ci.ub)
  for (result in list(bounds, kh_leave1out(fixed), kh_subgroups(fixed, alloc), kh_egger(fixed))) {
    expect_match(printed(result), "fixed at 5")
  }
})

test_that("proportions get no test against 50%, and impossible bounds a caution", {
  events <- data.frame(xi = c(1, 2, 30, 1, 9, 2), ni = 50, group = c("a", "b"))
  logits <- kh_pool(kh_escalc("PLO", xi = xi, ni = ni, data = events))
  expect_no_match(printed(kh_subgroups(logits, group)), " p ([^=<>])")
  expect_no_match(printed(kh_leave1out(logits)), "pval")
  expect_match(printed(kh_permute(logits)), "proportion of 0.5")
  raw <- kh_pool(kh_escalc("PR", xi = xi, ni = ni, data = events))
  for (result in list(kh_subgroups(raw, group), kh_leave1out(raw), kh_egger(raw), kh_blup(raw))) {
    expect_match(printed(result), "impossible, since a proportion")
  }
})

test_that("the intervals for heterogeneity are metafor's", {
  tight <- list(tol = 1e-12, tau2.max = 1000)
  for (method in c("ML", "REML")) {
    reference <- rma(yi, vi, data = trials, method = method, control = list(threshold = 1e-12))
    ours <- update(fit, method = method, solver = "exact")
    for (type in c("QP", "PL", if (metafor_from("4.0")) c("Wald", "HT"))) {
      theirs <- confint(reference, level = 90, type = type, control = tight)$random
      expect_close(kh_heterogeneity(ours, 90, type)$random, theirs, label = type)
    }
  }
  expect_identical(dimnames(kh_heterogeneity(fit)$random), dimnames(theirs))
  expect_close(
    kh_heterogeneity(ours, fixed = TRUE, transf = exp)$fixed,
    exp(unlist(update(reference, test = "knha")[c("b", "ci.lb", "ci.ub")]))
  )
  expect_kh_error(kh_heterogeneity(update(fit, method = "DL"), type = "PL"), "ML or REML")
  expect_kh_error(kh_heterogeneity(fit, control = tight), "Unknown argument `control`")
})

test_that("with equal variances the generalised Q interval is a chi-square one", {
  equal <- kh_pool(y, 0.005, weights = 2, method = "GENQ")
  expect_close(
    kh_heterogeneity(equal, type = "GENQ")[1, c("ci.lb", "ci.ub")],
    3 * var(y) / qchisq(c(0.975, 0.025), 3) - 0.005
  )
})

test_that("every form of the asymmetry test is metafor's", {
  sizes <- with(bcg, tpos + tneg + cpos + cneg)
  for (mods in list(~1, ~year)) {
    ours <- kh_pool(yi, vi, mods = mods, data = trials)
    reference <- rma(c(yi), vi, mods = mods, ni = sizes, data = trials, test = "knha")
    for (predictor in c("sei", "vi", "ni", "ninv", "sqrtni", "sqrtninv")) {
      for (model in c("rma", "lm")) {
        result <- expect_no_warning(kh_egger(ours, model, predictor))
        theirs <- metafor::regtest(reference, model = model, predictor = predictor)
        fields <- c("zval", "pval", "dfs", "est", if (!is.null(theirs$est)) "ci.lb")
        expect_close(result[fields], theirs[fields], label = paste(model, predictor))
      }
    }
  }
  expect_close(coef(result$fit), coef(lm(yi ~ year + I(sizes^-0.5), trials, weights = 1 / vi)))
  expect_match(printed(kh_egger(fit, "lm")), "test: classical .* p = 0.1887")
})

test_that("sample sizes are found or asked for, and never ignored", {
  bare <- kh_pool(y, v)
  expect_kh_error(kh_egger(bare, predictor = "ni"), "give them as `ni`")
  expect_kh_error(kh_egger(bare, predictor = "ni", ni = c(9, NA, 4, 3)), "study 2")
  expect_kh_error(kh_egger(bare, ni = 1:4), "`ni` has no use")
  expect_close(
    kh_egger(bare, predictor = "ni", ni = n, data = list(n = 1:4))$pval,
    rma(y, v, mods = 1:4, test = "knha")$pval[2]
  )
})

test_that("kh_permute() takes exact and btt", {
  x <- cbind(a = c(0, 0, 1, 1, 1), b = c(1, 1, 0, 1, 0))
  reference <- rma(c(y, 0.2), c(v, 0.03), mods = x, btt = 3, method = "DL", test = "knha")
  ours <- kh_pool(c(y, 0.2), c(v, 0.03), mods = x, method = "DL")
  result <- kh_permute(ours, iter = 2, exact = TRUE, btt = "b")
  theirs <- metafor::permutest(reference, exact = TRUE, progbar = FALSE)
  expect_close(result[c("pval", "QMp")], theirs[c("pval", "QMp")])
  expect_close(
    lapply(list(result$zval.perm$b, result$QM.perm), sort),
    lapply(list(theirs$zval.perm[, 3], theirs$QM.perm), sort)
  )
  pdf(NULL)
  on.exit(dev.off())
  expect_identical(sum(plot(result, beta = "b", xlim = c(-5, 5))$counts), 30L)
  expect_kh_error(plot(result, beta = 2, QM = TRUE), "only one of")
  expect_match(printed(result), "all 30 arrangements.*Omnibus test of b:")
  many <- update(fit, ~ ablat + year)
  expect_identical(kh_permute(many, exact = "i"), factorial(13))
  expect_kh_error(kh_permute(many, exact = TRUE), "would take over")
})

test_that("a permutation interval ends where the test starts to reject", {
  effects <- c(y, 0.2, 0.55, 1.3)
  # With equal weights the sign test depends only on the sums of the signed effects.
  p_value <- function(mu) {
    sums <- as.matrix(expand.grid(rep(list(c(-1, 1)), 7))) %*% (effects - mu)
    mean(abs(sums) >= abs(sum(effects - mu)) - 1e-12)
  }
  result <- kh_permute(kh_pool(effects, 0.05, method = "EE"), permci = TRUE)
  bounds <- c(result$ci.lb, result$ci.ub)
  expect_true(all(vapply(bounds + c(-1e-4, 1e-4), p_value, 0) <= 0.05))
  expect_true(all(vapply(bounds + c(1e-4, -1e-4), p_value, 0) > 0.05))
  expect_match(printed(kh_permute(kh_pool(y, v), permci = TRUE)), "-Inf to Inf")
})

test_that("predict() takes the abbreviations and old names that scripts use", {
  fit <- kh_pool(y, v)
  shifted <- predict(fit, transf = function(x, targs) x + targs$by, targ = list(by = 1), digit = 2)
  expect_close(shifted$pred, fit$estimate + 1)
  theirs <- predict(rma(y, v, test = "knha"))
  expect_close(c(predict(fit)$cr.lb, predict(fit)$cr.ub), c(theirs$pi.lb, theirs$pi.ub))
})
