# Classed errors and warnings, and the functions that have no stored cases.

raises(
  "kh_error", "`vi` is negative: study 2 (B)", kh_pool(y, v * c(1, -1, 1, 1), slab = LETTERS[1:4])
)
raises("kh_error", "`yi` is infinite: study 1", kh_pool(c(Inf, y[-1]), v))
raises("kh_error", "`vi` has length 3", kh_pool(y, v[-1]))
raises("kh_error", "`yi` must be numeric", kh_pool(as.character(y), v))
raises("kh_error", "`yi` must be numeric", kh_pool(factor(y), v))
raises("kh_error", "exactly one of", kh_pool(y, v, sei = v))
raises("kh_error", "exactly one of", kh_pool(y))
raises("kh_error", "no usable study", kh_pool(c(NA, NA), c(1, 1)))
raises("kh_error", "no residual degrees", kh_pool(y[1:2], v[1:2], mods = 1:2))
raises("kh_error", "Unknown `method`", kh_pool(y, v, method = "RE"))
raises("kh_error", "`level`", kh_pool(y, v, level = 100))
raises("kh_error", "Unknown argument `tset`", kh_pool(y, v, tset = "z"))
raises("kh_error", "`yi` could not be evaluated", kh_pool(effect, v, data = bcg))
raises("kh_error", "`ai` is larger than `n1i`", kh_escalc("RR", ai = 5, n1i = 4, ci = 1, n2i = 9))
raises("kh_missing", "studies 2, 3", kh_pool(c(1, NA, 3, 4, 2), c(1, 1, NaN, 1, 1)))
raises("kh_single_study", "one study", kh_pool(0.4, 0.09))
raises("kh_zero_width", "adhoc", kh_pool(c(1, 1, 1), v[1:3]))
raises("kh_zero_variance", "study 1", kh_pool(c(1, 2, 4, 0), c(0, 0.2, 0.3, 0.1)))
raises("kh_redundant", "twice", kh_pool(y, v, mods = cbind(once = 1:4, twice = 2 * (1:4))))
raises("kh_equal_effects", "not meant", kh_pool(y, v, method = "EE", test = "knha"))
raises("kh_fallback", "exact", kh_pool(c(1, 2, 1.5, 2.5, 90), c(1, 2, 1, 3, 4), method = "PM"))
raises(
  "kh_inexact", "0.1523",
  kh_pool(c(-0.253, 0.406, -0.8194, 0.4359), c(1.041, 0.002238, 0.2626, 0.04585))
)
raises("kh_status", "`vi` is negative", kh_batch(c(y, y), c(v, -v), rep(c("a", "b"), each = 4)))

# From metafor: rma(y, v, test = "knha").
estimate <- 0.48478623
fit <- kh_pool(y, v)
check("sei", agrees(kh_pool(y, sei = sqrt(v))$b, estimate, tolerance = 1e-7))
check("subset", agrees(kh_pool(c(y, 9), c(v, 1), subset = -5)$b, estimate, tolerance = 1e-7))
check(
  "batch",
  agrees(
    kh_batch(c(y, y + 1), c(v, v), rep(2:1, each = 4))$estimate, estimate + 0:1, tolerance = 1e-7
  )
)
check("long batch, unsorted", {
  shift <- rev(seq_len(10000))
  effects <- rep(y, each = 10000) + shift
  batches <- lapply(list(shift, paste0("g", shift)), function(key) {
    kh_batch(effects, rep(v, each = 10000), rep(key, 4))
  })
  identical(batches[[1]]$group, shift) && identical(batches[[1]][-1], batches[[2]][-1]) &&
    agrees(batches[[1]]$estimate - shift, rep(estimate, 10000), tolerance = 1e-7)
})
check("coef", agrees(coef(fit), estimate, tolerance = 1e-7) && names(coef(fit)) == "intrcpt")
check("residuals", agrees(fitted(fit) + residuals(fit), y))
check("confint", identical(dimnames(confint(fit)), list("intrcpt", c("2.5 %", "97.5 %"))))
check("update", update(fit, method = "DL")$method == "DL")
check(
  "AIC", agrees(AIC(fit), 4 - 2 * as.double(logLik(fit))) && nobs(fit) == 3 && BIC(fit) < AIC(fit)
)
check("newmods", {
  line <- kh_pool(y, v, mods = cbind(dose = 1:4))
  agrees(predict(line, newmods = 5, transf = exp)$pred, exp(sum(coef(line) * c(1, 5))))
})
# With equal variances Knapp-Hartung is the t-test, which covers exactly.
check(
  "simulate", abs(kh_simulate(rep(0.1, 4), 0.2, nsim = 4000, seed = 1)$coverage[2] - 0.95) < 0.015
)
check("saved fit", identical(unserialize(serialize(fit, NULL))$ci.lb, fit$ci.lb))
check("audit", kh_audit(structure(unclass(fit), class = c("rma.uni", "rma")))$verdict == "agrees")

if (is.matrix(tryCatch(model.matrix(~x, data.frame(x = 1:2)), error = function(e) NULL))) {
  check("formula", agrees(kh_pool(y ~ seq_along(y), v)$b, as.double(kh_pool(y, v, mods = 1:4)$b)))
} else {
  count("skipped", "formulas, because this interpreter has no working model.matrix()")
}
