# Further cases that start from a fit: contrasts, nested models, shrunken estimates, residuals,
# influence, the variants of Egger's test and cluster-robust inference.

prefixed <- function(prefix, fields) stats::setNames(fields, paste0(prefix, ":", names(fields)))

or_missing <- function(value) if (is.null(value)) NA else value

contrast_fields <- function(fit, ...) {
  each <- stats::anova(fit, X = diff(diag(fit$p)))
  shifted <- stats::anova(fit, X = diag(fit$p), rhs = rep(0.25, fit$p))
  c(
    list(b = each$Xb), each[c("se", "zval", "pval", "QM", "QMp")],
    prefixed("rhs", shifted[c("QM", "QMp")]),
    prefixed("btt", stats::anova(fit, btt = c(1, fit$p))[c("QM", "QMp")])
  )
}

# The fit against plain pooling; or plain pooling against equal effects.
nested_fields <- function(fit, set) {
  method <- if (fit$int.only) "EE" else fit$method
  reduced <- metafor::rma(set$yi, set$vi, method = method, test = fit$test)
  ratio <- stats::anova(fit, reduced)
  wald <- if (fit$int.incl && !fit$int.only) stats::anova(fit, reduced, test = "Wald")
  # Equal effects leave no tau2 to explain: metafor calls that 0%, and khpool gives no R2.
  list(
    LRT = ratio$LRT, pval = ratio$pval, R2 = if (fit$int.only) NA else ratio$R2,
    QM = or_missing(wald$QM), QMp = or_missing(wald$QMp)
  )
}

blup_fields <- function(fit, ...) {
  fields <- function(table) {
    list(b = table$pred, se = table$se, ci.lb = table$pi.lb, ci.ub = table$pi.ub)
  }
  c(fields(metafor::blup(fit)), prefixed("ranef", fields(metafor::ranef(fit))))
}

residual_fields <- function(fit, ...) {
  fields <- function(table) list(b = table$resid, se = table$se)
  conditional <- if (is.null(fit$weights)) {
    fields(stats::rstandard(fit, type = "conditional"))
  } else {
    list(b = NA, se = NA)
  }
  c(
    fields(stats::rstandard(fit)), prefixed("conditional", conditional),
    list(
      `pearson:zval` = stats::residuals(fit, type = "pearson"), hat = stats::hatvalues(fit),
      deviance = stats::deviance(fit, REML = FALSE)
    )
  )
}

influence_fields <- function(fit, ...) {
  measures <- stats::influence(fit)
  deleted <- stats::rstudent(fit)
  table <- unclass(measures$inf)
  list(
    b = deleted$resid, se = deleted$se, dffits = table$dffits, cook.d = table$cook.d,
    cov.r = table$cov.r, tau2 = table$tau2.del, QE = table$QE.del,
    dfbetas = unlist(unclass(measures$dfbs)[seq_len(fit$p)]), flagged = measures$is.infl
  )
}

# metafor's leave1out() takes no moderators, so each study is left out by a call of its own.
deletion_fields <- function(fit, set) {
  refits <- lapply(seq_len(fit$k), function(i) {
    metafor::rma(
      set$yi, set$vi, mods = set$mods, intercept = set$intercept, subset = -i,
      method = fit$method, test = fit$test
    )
  })
  fields <- c("b", "se", "pval", "tau2", "QE", "I2")
  sapply(fields, function(name) unlist(lapply(refits, `[[`, name)), simplify = FALSE)
}

asymmetry_fields <- function(fit, set, model, predictor) {
  egger_fields(fit, set, model = model, predictor = predictor)
}

# metafor's search for a GENQ interval takes no tolerance, so its confint() is lent one that does.
interval_fields <- function(fit, set, type) {
  confint <- utils::getS3method("confint", "rma.uni")
  uniroot <- function(..., tol) stats::uniroot(..., tol = 1e-18)
  environment(confint) <- list2env(list(uniroot = uniroot), parent = environment(confint))
  profile_fields(fit, set, type = type, confint = confint)
}

robust_fields <- function(fit, set) {
  robust <- metafor::robust(fit, cluster = set$cluster, clubSandwich = TRUE)
  fields <- robust[c("b", "se", "zval", "pval", "ci.lb", "ci.ub", "vb", "ddf", "QM", "QMp")]
  c(fields, list(QMdf = robust$QMdf))
}

control_plan <- function() {
  sets <- c("bcg", "normand1999", "bcg~ablat", "hard/2-no_convergence", "hard/5-no_convergence")
  control <- function(...) paste0("control=list(", c(...), ")")
  iterations <- control("maxiter=2", "threshold=1e-10,maxiter=1000", "threshold=0.01")
  rbind(
    plan(sets, c("REML", "ML", "EB", "DLIT", "SJIT"), options = iterations),
    plan(sets, c("REML", "ML", "EB"), options = control("stepadj=0.5,maxiter=1000")),
    plan(sets, c("REML", "ML"), options = control("ll0check=FALSE")),
    plan(sets, c("REML", "ML", "EB", "SJ", "DLIT", "SJIT"), options = control("tau2.init=2")),
    plan(sets, c("PM", "PMM", "GENQM"), options = control("tol=1e-10", "tau2.max=5000")),
    plan(sets[1:3], c("REML", "DL", "EE"), c("knha", "z"), "weighted=FALSE")
  )
}

diagnostic_kinds <- function(sets) {
  plain <- c("bcg", "hine1989", "normand1999", "cannon2006", "raudenbush1985")
  moderated <- c(
    "bcg~ablat", "centred/bcg~ablat+year", "bcg~alloc", "bcg~alloc-1", "hine1989~n1i",
    "raudenbush1985~weeks*tester"
  )
  both <- c(plain, moderated)
  regressions <- setdiff(grep("^[a-z0-9]+~", names(sets), value = TRUE), "bcg~ablat-1")
  by_study <- function(with_weights) {
    rbind(
      plan(both, "REML", c("knha", "z")), plan(both, "DL", "adhoc"), plan(both, "EE", "z"),
      if (with_weights) plan(c("bcg", "bcg~ablat"), "DL", c("knha", "z"), root_weights)
    )
  }
  variants <- outer(
    c('model="rma"', 'model="lm"'),
    paste0('predictor="', c("sei", "vi", "ni", "ninv", "sqrtni", "sqrtninv"), '"'),
    paste, sep = ";"
  )
  clustered <- grep("^clustered/", names(sets), value = TRUE)
  list(
    controls = after_fit("fit; predict(fit); fitstats(fit)", control_plan(), fit_fields),
    contrasts = after_fit(
      paste(
        "anova(fit, X = diff(diag(fit$p))); anova(fit, btt = c(1, fit$p));",
        "anova(fit, X = diag(fit$p), rhs = rep(0.25, fit$p))"
      ),
      rbind(
        plan(regressions, "REML", c("knha", "adhoc", "z", "t")),
        plan(moderated, "DL", options = root_weights)
      ),
      contrast_fields
    ),
    nested = after_fit(
      paste(
        'small <- rma(yi, vi, method = if (fit$int.only) "EE" else fit$method, test = fit$test);',
        'anova(fit, small); try(anova(fit, small, test = "Wald"))'
      ),
      rbind(
        plan(plain, c("ML", "REML"), "z"), plan(regressions, "ML", c("knha", "z")),
        plan(moderated, "EE", "z")
      ),
      nested_fields
    ),
    blups = after_fit(
      "blup(fit); ranef(fit)", rbind(by_study(FALSE), plan("bcg", "REML", "t", "level=80")),
      blup_fields
    ),
    residuals = after_fit(
      paste(
        'rstandard(fit); rstandard(fit, type = "conditional"); residuals(fit, type = "pearson");',
        "hatvalues(fit); deviance(fit, REML = FALSE)"
      ),
      by_study(TRUE), residual_fields
    ),
    influence = after_fit("influence(fit); rstudent(fit)", by_study(TRUE), influence_fields),
    deletions = after_fit(
      "lapply(seq_len(fit$k), function(i) update(fit, subset = -i))",
      rbind(plan(moderated, "REML"), plan(moderated, "DL", "z")), deletion_fields
    ),
    asymmetry = after_fit(
      "regtest(fit, <options>)",
      plan(grep("^sized/", names(sets), value = TRUE), "REML", c("knha", "z"), c(variants)),
      asymmetry_fields
    ),
    intervals = after_fit(
      "confint(fit, <options>, control = list(tol = 1e-18, tau2.max = 1e9)) # GENQ ignores tol",
      rbind(
        plan(both, "GENQ", "z", c('type="GENQ"', 'type="GENQ";level=80')),
        # metafor measures the likelihood from where its fit stopped, and khpool from the maximum.
        plan(both, c("REML", "ML"), "z", 'type="PL";control=list(threshold=1e-10)'),
        plan(plain, "DL", "z", 'type="Wald"')
      ),
      interval_fields
    ),
    robust = after_fit(
      "robust(fit, cluster, clubSandwich = TRUE)",
      rbind(
        plan(clustered, c("REML", "DL", "EE"), "z"),
        plan(clustered, "REML", "z", c(root_weights, "level=90"))
      ),
      robust_fields
    )
  )
}
