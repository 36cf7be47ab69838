# The measures, pooling methods and kinds of inference. Expected values are metafor's unless stated.

pool_counts <- function(...) kh_pool(ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg, ...)
inference <- function(fit) c(fit$b, fit$ci.lb, fit$ci.ub)

expect("raw data", inference(pool_counts(measure = "OR")), c(-0.74517777, -1.1520192, -0.33833636))
expect(
  "MH", inference(pool_counts(measure = "RR", method = "MH")),
  c(-0.4537096, -0.53080943, -0.37660978)
)
expect(
  "Peto", inference(pool_counts(measure = "OR", method = "Peto")),
  c(-0.47444631, -0.55413664, -0.39475598)
)
# The DerSimonian-Laird formula, with Q from rma.mh().
expect("DLMH", pool_counts(measure = "RR", method = "DLMH")$tau2, 0.30949685)
expect("unweighted", inference(kh_pool(y, v, weighted = FALSE)), c(0.525, -0.061739043, 1.111739))
expect(
  "no intercept", kh_pool(y, v, mods = cbind(c(1, 1, 0, 0), c(0, 0, 1, 1)), intercept = FALSE)$b,
  c(0.46856264, 0.53007577)
)
expect("control", kh_pool(y, v, control = list(threshold = 0.01))$tau2, 0.095195374)
expect("Stata's prediction", kh_pool(y, v, conventions = "stata")$pi.ub, 2.0278217)

counts <- list(xi = c(3, 9, 14, 0), ni = c(40, 50, 60, 45))
expect(
  "PFT", kh_escalc("PFT", xi = xi, ni = ni, data = counts)$yi,
  c(0.29578824, 0.44613266, 0.5092242, 0.07399073)
)
expect("IRR", kh_escalc("IRR", x1i = 0, x2i = 7, t1i = 90, t2i = 110)$yi, -2.5073795)

differences <- kh_escalc("RD", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
stacked <- rbind(trials, differences)
check("the measure follows its rows", kh_pool(stacked[14:26, ])$measure == "RD")
check("the measure survives cbind", kh_pool(cbind(trials, more = 1))$measure == "RR")
check("changed effects lose their measure", kh_pool(exp(yi), vi, data = trials)$measure == "GEN")
raises("kh_error", "mixes measures", kh_pool(stacked))
check("labels follow a sort", {
  named <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg, slab = author)
  kh_pool(named[order(named$year, decreasing = TRUE), ])$slab[1] == "TPT Madras"
})

# By 400,000 draws at each tau2, which are good to about 0.005.
inverted <- kh_pool(c(-0.62, -0.10, -0.45, 0.21), c(0.012, 0.09, 0.15, 0.11), test = "inversion")
check("inversion", all(abs(c(inverted$ci.lb, inverted$ci.ub) - c(-1.023, 0.441)) < 0.02))

sites <- c(1, 1, 2, 3, 3, 4, 5, 5, 6, 7, 7, 7, 8)
clustered <- kh_robust(kh_pool(yi, vi, mods = cbind(ablat), data = trials), sites)
expect(
  "kh_robust", c(clustered$se, clustered$ddf), c(0.1258087, 0.0037920412, 2.5808391, 3.1977321)
)

# With equal variances Knapp-Hartung is the t-test, which covers exactly.
check("coverage", {
  table <- kh_compare(kh_pool(y, rep(0.05, 4)))$table
  abs(table$coverage[table$test == "knha"] - 0.95) < 0.015
})

# By bayesmeta, good to about 0.001.
check("normal model", {
  found <- kh_bayes(c(-0.62, -0.1, -0.45), c(0.01, 0.1, 0.15), model = "normal", tau.scale = 0.2)
  all(abs(c(found$summary$q025[1], found$summary$q975[1]) - c(-0.8087, -0.1258)) < 0.002)
})

check("kh_reproduce from raw data", {
  found <- kh_reproduce(
    data = trials, estimate = 0.6353, ci.lb = 0.5881, ci.ub = 0.6862, transf = exp
  )
  "MH" %in% found$method
})

if (identical(R.version$engine, "Renjin")) {
  raises("kh_error", "metafor", as_rma(kh_pool(y, v)))
} else if (requireNamespace("metafor", quietly = TRUE)) {
  expect("as_rma", inference(as_rma(kh_pool(y, v))), c(0.48478623, -0.091445706, 1.0610182))
} else {
  count("skipped", "as_rma(), because metafor is not installed")
}
