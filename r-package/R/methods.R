#' Standard methods for a fit
#'
#' These behave as they do for a fit by `metafor::rma()`, except that `confint()` gives intervals
#' for the coefficients, as in the stats package; those for tau^2 are in [kh_heterogeneity()].
#'
#' @param object A result of [kh_pool()].
#' @param parm The coefficients, by name or position.
#' @param level The confidence level; by default the fit's own.
#' @param REML Whether to use the restricted likelihood; by default, if the fit's method does.
#' @param k The penalty for each parameter.
#' @param correct Whether to correct the AIC for small samples.
#' @param formula. A change to the moderators, such as `~ . + year`.
#' @param evaluate Whether to refit, or else return the changed call.
#' @param ... For `AIC()` and `BIC()`, further fits; for `update()`, changed arguments.
#'
#' @return `weights()` are percentages. `nobs()` is `k - p` under REML and otherwise `k`. With
#'   several fits, `AIC()` and `BIC()` give a data frame.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' fit <- kh_pool(yi, vi, data = trials, method = "ML")
#' confint(fit, level = 0.9)
#' weights(fit)
#' AIC(fit, update(fit, ~ablat))
#' @name kh_fit-methods
NULL

#' @rdname kh_fit-methods
#' @export
coef.kh_fit <- function(object, ...) {
  structure(as.vector(object$b), names = rownames(object$b))
}

#' @rdname kh_fit-methods
#' @export
vcov.kh_fit <- function(object, ...) {
  refuse_options(...)
  object$vb
}

#' @rdname kh_fit-methods
#' @export
confint.kh_fit <- function(object, parm, level, ...) {
  refuse_unknown(...)
  alpha <- if (missing(level)) object$level else as_alpha(level)
  table <- at_level(object, alpha)
  tails <- paste(format_plain(100 * c(alpha / 2, 1 - alpha / 2)), "%")
  bounds <- matrix(
    c(table$ci.lb, table$ci.ub), ncol = 2, dimnames = list(rownames(object$b), tails)
  )
  if (missing(parm)) bounds else in_argument("parm", bounds[parm, , drop = FALSE])
}

#' @rdname kh_fit-methods
#' @export
fitted.kh_fit <- function(object, ...) {
  by_study(object, "fitted", ...)
}

#' @rdname kh_fit-methods
#' @export
residuals.kh_fit <- function(object, ...) {
  by_study(object, "residuals", ...)
}

#' @rdname kh_fit-methods
#' @export
weights.kh_fit <- function(object, ...) {
  by_study(object, "weights", ...)
}

#' @rdname kh_fit-methods
#' @export
nobs.kh_fit <- function(object, ...) {
  object$k - if (object$method == "REML") object$p else 0L
}

#' @rdname kh_fit-methods
#' @export
logLik.kh_fit <- function(object, REML = object$method == "REML", ...) { # nolint: object_name.
  refuse_unknown(...)
  likelihood <- likelihood_of(object, check_flag(REML, "REML"))
  structure(
    likelihood$value,
    nall = object$k, nobs = likelihood$observations, df = likelihood$parameters, class = "logLik"
  )
}

#' @rdname kh_fit-methods
#' @export
AIC.kh_fit <- function(object, ..., k = 2, correct = FALSE) {
  if (k != 2) {
    kh_stop("`k` must be 2; for another penalty use AIC(logLik(fit), k = k)")
  }
  criterion(if (correct) "AICc" else "AIC", list(object, ...), substitute(list(object, ...)))
}

#' @rdname kh_fit-methods
#' @export
BIC.kh_fit <- function(object, ...) {
  criterion("BIC", list(object, ...), substitute(list(object, ...)))
}

#' @rdname kh_fit-methods
#' @export
update.kh_fit <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name.
  call <- as.list(object$call)
  call[[1]] <- quote(khpool::kh_pool)
  if (!missing(formula.)) {
    call <- with_moderators(call, object, formula.)
  }
  changes <- eval(substitute(alist(...)))
  if (length(changes) > sum(nzchar(names(changes)))) {
    kh_stop("The changed arguments of update() must be named")
  }
  call[names(changes)] <- changes
  call <- as.call(call[!vapply(call, is.null, NA)])
  if (evaluate) eval(call, parent.frame()) else call
}

with_moderators <- function(call, fit, change) {
  if (is.null(fit$coding) && !is_plain(fit)) {
    kh_stop("A formula cannot update `mods` that were given as a matrix")
  }
  old <- if (is.null(fit$coding)) ~1 else stats::formula(fit$coding$terms)
  new <- stats::update.formula(old, change)
  if (is.call(call$yi) && identical(call$yi[[1]], quote(`~`))) {
    call$yi <- call$yi[[2]]
  }
  call$mods <- as.call(list(quote(`~`), new[[length(new)]]))
  call
}

# Base R passes its own options to some generics, so only metafor's `type` is refused here.
refuse_options <- function(type, ...) {
  if (!missing(type)) {
    kh_stop("Unknown argument `type`")
  }
}

by_study <- function(fit, name, ...) {
  refuse_options(...)
  structure(engine_on("studywise", fit)[[name]], names = as.character(fit$slab))
}

likelihood_of <- function(fit, restricted = fit$method == "REML") {
  check_fit(fit)
  lapply(engine_on("likelihood", fit), function(both) both[1 + restricted])
}

criterion <- function(name, fits, call) {
  likelihoods <- lapply(fits, likelihood_of)
  each <- function(field) vapply(likelihoods, function(one) one[[field]], 0)
  if (length(fits) == 1) {
    return(each(name))
  }
  labels <- vapply(as.list(call)[-1], function(code) deparse(code)[1], "")
  as_table(
    structure(list(each("parameters"), each(name)), names = c("df", name)), make.unique(labels)
  )
}
