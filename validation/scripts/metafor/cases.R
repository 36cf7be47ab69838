# What is asked of metafor. Each kind of case has a plan, whose rows are calls, and a function that
# turns the fit of one call into named fields.

estimators <- c(
  "REML", "ML", "EB", "DL", "HE", "HS", "HSk", "SJ", "PM", "PMM", "GENQ", "GENQM", "DLIT", "SJIT",
  "EE"
)
root_weights <- "weights=1/sqrt(vi)"

plan <- function(dataset, method, test = "knha", options = "") {
  rows <- expand.grid(
    test = test, method = method, options = options, dataset = dataset,
    stringsAsFactors = FALSE
  )[4:1]
  unweighted <- startsWith(rows$method, "GENQ") & !grepl("weights", rows$options)
  rows$options[unweighted] <- sub("^;", "", paste0(rows$options[unweighted], ";", root_weights))
  rows[c("dataset", "method", "test", "options")]
}

# Options are R arguments, separated by semicolons.
evaluate_options <- function(options, set) {
  eval(str2lang(paste0("list(", gsub(";", ",", options), ")")), set)
}

# These options belong to rma(), and any others to what follows it.
fit_options <- c("weights", "weighted", "level", "tau2", "btt", "control")

fit_row <- function(row, set) {
  arguments <- set[intersect(c("yi", "vi", "ni", "mods", "intercept"), names(set))]
  options <- evaluate_options(row$options, set)
  settings <- c(row[c("method", "test")], options[names(options) %in% fit_options])
  do.call(metafor::rma, c(arguments, settings))
}

after_fit <- function(then, plan, fields) {
  call <- "fit <- rma(yi, vi, mods, intercept, method = <method>, test = <test>, <options>)"
  run <- function(row, set) {
    options <- evaluate_options(row$options, set)
    do.call(fields, c(list(fit_row(row, set), set), options[!names(options) %in% fit_options]))
  }
  list(notes = c(call = call, then = then), plan = plan, run = run)
}

fit_fields <- function(fit, ...) {
  # Predictions are for the first study's moderators.
  first <- function(values) if (is.null(values)) NA else values[1]
  default <- stats::predict(fit)
  riley <- stats::predict(fit, pi.type = "riley")
  statistics <- fit$fit.stats
  c(
    fit[c(
      "k", "p", "b", "se", "zval", "pval", "ci.lb", "ci.ub", "vb", "ddf", "s2w", "tau2", "se.tau2",
      "QE", "QEp", "QM", "QMp", "I2", "H2"
    )],
    list(
      R2 = first(fit$R2), pred = first(default$pred), pred.se = first(default$se),
      pi = c(first(default$pi.lb), first(default$pi.ub)),
      pi.riley = c(first(riley$pi.lb), first(riley$pi.ub)),
      logLik = unlist(statistics["ll", ]), AIC = unlist(statistics["AIC", ]),
      BIC = unlist(statistics["BIC", ]), AICc = unlist(statistics["AICc", ]),
      weight = stats::weights(fit)[1]
    )
  )
}

profile_fields <- function(fit, set, ..., confint = stats::confint) {
  # By default metafor solves these to 1e-4 and no further than tau2 = 100.
  bounds <- confint(fit, ..., control = list(tol = 1e-18, tau2.max = 1e9))$random[, -1]
  list(tau2 = bounds[1, ], tau = bounds[2, ], I2 = bounds[3, ], H2 = bounds[4, ])
}

egger_fields <- function(fit, set, ...) {
  test <- metafor::regtest(fit, ...)
  limit <- c(test$est, test$ci.lb, test$ci.ub)
  list(
    zval = test$zval, pval = test$pval, ddf = test$ddf, limit = if (is.null(limit)) NA else limit
  )
}

refit_fields <- function(table) {
  table <- unclass(table)
  list(
    b = table$estimate, se = table$se, pval = table[[grep("^pval", names(table))]],
    ci.lb = table$ci.lb, ci.ub = table$ci.ub, tau2 = table$tau2, QE = table$Q, I2 = table$I2
  )
}

subgroup_fields <- function(fit, set) {
  group <- set$group
  separate <- lapply(sort(unique(group)), function(g) {
    metafor::rma(set$yi[group == g], set$vi[group == g], method = fit$method, test = fit$test)
  })
  each <- function(name) vapply(separate, function(own) own[[name]][1], 0)
  between <- metafor::rma(each("b"), sei = each("se"), method = "EE")
  shared <- metafor::rma(
    set$yi, set$vi, mods = ~ factor(group), method = fit$method, test = fit$test
  )
  common <- stats::predict(shared)[match(sort(unique(group)), group), ]
  list(
    b = each("b"), se = each("se"), ci.lb = each("ci.lb"), ci.ub = each("ci.ub"),
    tau2 = each("tau2"), QE = between$QE, QEp = between$QEp,
    pred = common$pred, pred.se = common$se, QM = shared$QM, QMp = shared$QMp
  )
}

effect_fields <- function(row, set) {
  settings <- evaluate_options(row$options, set)
  # Later versions correct ROM's bias unless told not to; 3.8-1 never does.
  if (row$method == "ROM" && "correct" %in% names(formals(metafor::escalc))) {
    settings$correct <- FALSE
  }
  effects <- do.call(metafor::escalc, c(row$method, set[-1], settings))
  list(yi = effects$yi, vi = effects$vi)
}

fit_plan <- function(sets) {
  tests <- c("knha", "adhoc", "z", "t")
  varied <- c(
    "bcg", "hine1989", "normand1999", "cannon2006", "bcg~ablat", "bcg~alloc-1",
    "raudenbush1985~weeks*tester"
  )
  rbind(
    plan(names(sets), estimators, tests),
    plan(varied, estimators, tests, c("weights=seq_along(vi)", "level=90", "level=99.9")),
    plan(varied, setdiff(estimators, "EE"), tests, c("tau2=0", "tau2=0.1")),
    plan(c("bcg~ablat*alloc", "bcg~alloc-1"), "REML", tests, c("btt=c(2,3)", "btt=1"))
  )
}

effect_plan <- function() {
  rules <- c("", "add=1", 'to="all"', 'to="if0all"', 'to="none"')
  tables <- c("raw/bcg", "raw/nielweise2007", "raw/zero-cells")
  rbind(
    plan(tables, c("OR", "RR", "RD"), "", c(rules, "drop00=TRUE")),
    plan(c("raw/normand1999", "raw/curtis1998"), c("MD", "SMD", "ROM"), ""),
    plan("raw/molloy2014", c("COR", "ZCOR"), ""),
    plan("raw/pritz1997", c("PR", "PLO"), "", rules)
  )
}

case_kinds <- function(sets) {
  named <- function(condition) names(Filter(condition, sets))
  ordinary <- setdiff(names(sets), grep("^awkward", names(sets), value = TRUE))
  whole <- grep("^[a-z0-9]+$", names(sets), value = TRUE)
  small <- intersect(whole, named(function(set) length(set$yi) <= 16))
  list(
    fits = after_fit("fit; predict(fit); fitstats(fit)", fit_plan(sets), fit_fields),
    profiles = after_fit(
      "confint(fit, control = list(tol = 1e-18, tau2.max = 1e9))",
      rbind(plan(ordinary, "DL"), plan("bcg", "DL", options = "level=80")), profile_fields
    ),
    egger = after_fit(
      "regtest(fit)", plan(c(whole, "bcg~ablat"), c("REML", "DL"), c("knha", "z")), egger_fields
    ),
    leave1out = after_fit(
      "leave1out(fit)", plan(small, c("REML", "DL")),
      function(fit, ...) refit_fields(metafor::leave1out(fit))
    ),
    cumulative = after_fit(
      "cumul(fit)", plan(small, c("REML", "DL")),
      function(fit, ...) refit_fields(metafor::cumul(fit))
    ),
    subgroups = after_fit(
      "update(fit, mods = ~ factor(group)); update(fit, subset = group == 1) # and so on",
      plan(named(function(set) !is.null(set$group)), c("REML", "DL")), subgroup_fields
    ),
    permutations = after_fit(
      "permutest(fit, exact = TRUE)",
      plan(
        c("hine1989", "cannon2006", "bcg/alloc-random", "hart1999~compgrp", "hine1989~n1i"),
        c("REML", "DL"), c("knha", "z")
      ),
      function(fit, ...) metafor::permutest(fit, exact = TRUE, progbar = FALSE)[c("pval", "QMp")]
    ),
    effects = list(
      notes = c(call = "escalc(<method>, <the data set's variables>, <options>)"),
      plan = effect_plan(), run = effect_fields
    )
  )
}
