#' Pool studies with the Knapp-Hartung adjustment
#'
#' Fits a random-effects meta-analysis or meta-regression. It takes the arguments of
#' `metafor::rma(..., test = "knha")` and gives the same numbers.
#'
#' @details
#' Study `i` reports an effect `yi` with known variance `vi`, and its true effect varies about the
#' model with variance tau^2. Conventional inference treats the estimated tau^2 as known, so with
#' few studies its intervals are too narrow. Knapp-Hartung multiplies the conventional variance by
#' `q`, the weighted mean square of the residuals, and uses t with `k - p` degrees of freedom. It
#' changes inference only: the estimate, tau^2, Q and I^2 stay as they are.
#'
#' | `test` | Variance | Distribution |
#' |---|---|---|
#' | `"knha"` or `"hksj"` | times `q` | t |
#' | `"adhoc"` | times `max(1, q)` | t |
#' | `"z"` | conventional | normal |
#' | `"t"` | conventional | t |
#' | `"hybrid"` | `"knha"`, or `"z"` where that is wider | |
#' | `"iqwig6"` | `"knha"`, or `"t"` where the DerSimonian-Laird z interval is wider | |
#'
#' @section Two solvers:
#' metafor stops iterating by absolute thresholds, and so can stop short, or at a local maximum.
#' The default solver follows its rules, so that the digits are the same, and also computes the
#' exact solution. It warns (`kh_inexact`) if an estimate or bound would move by over 1% of the
#' interval's width. Where metafor stops with an error, it returns the exact fit with a warning
#' (`kh_fallback`). `solver = "exact"` always gives the exact fit, the same in any units.
#'
#' @section Awkward input:
#' Studies with missing values and redundant predictors are dropped, with a warning. One study
#' gives its own z interval, and identical effects an interval of no width, each with a warning. A
#' zero variance is accepted where tau^2 is positive. A negative variance is an error, whereas
#' metafor sets it to zero. One fit takes up to 2,000,000 studies and 500 coefficients, and their
#' product may be up to 4,000,000. The classes of all conditions are in [khpool-package].
#'
#' @param yi The effects; or a formula such as `yi ~ dose`; or a table with columns `yi` and `vi`.
#' @param vi,sei The sampling variances or the standard errors. Give exactly one.
#' @param weights Weights to use instead of inverse variances. `"GENQ"` and `"GENQM"` need them.
#' @param mods Moderators: a one-sided formula, or a numeric vector or matrix.
#' @param data A data frame in which the other study-level arguments are looked up first.
#' @param slab Labels for the studies.
#' @param subset A logical vector or row numbers that select the studies.
#' @param method The estimator of tau^2: `"REML"`, `"ML"`, `"EB"`, `"DL"`, `"HE"` (`"CO"`, `"VC"`),
#'   `"HS"`, `"HSk"`, `"SJ"`, `"PM"` (`"MP"`), `"PMM"`, `"GENQ"`, `"GENQM"`, `"DLIT"` or `"SJIT"`;
#'   or `"EE"` (`"FE"`, `"CE"`) for the equal-effects model. `"DLIT"` reproduces metafor 3.8-1,
#'   where it can give half of `"DL"`; for new work use `"PM"`.
#' @param test The kind of inference; see Details. For the equal-effects model the default is `"z"`.
#' @param level The confidence level, as 95 or 0.95. As in metafor, 0.05 means the same.
#' @param tau2 A value of tau^2 to take as known.
#' @param btt The coefficients for the omnibus test, by position or by a pattern in their names. By
#'   default, all but the intercept.
#' @param solver `"metafor"` or `"exact"`.
#' @param ... Nothing: any other argument is an error.
#'
#' @return A plain list of class `kh_fit`, which can be saved. It has metafor's names and shapes:
#' \describe{
#'   \item{b, beta, se, zval, pval, ci.lb, ci.ub, vb}{The coefficients and their inference.}
#'   \item{ddf, s2w}{The degrees of freedom (`NA` for z), and the factor applied to the variance.}
#'   \item{tau2, se.tau2, QE, QEp, I2, H2, R2}{Heterogeneity. `I2` comes from `tau2`.}
#'   \item{QM, QMp, btt}{The omnibus test: F, or chi-square for z.}
#'   \item{k, p, yi, vi, X, weights, slab, ids}{The studies used; `ids` are their row numbers.}
#'   \item{method, test, level}{The settings. As in metafor, `level` is stored as 0.05.}
#' }
#' and also:
#' \describe{
#'   \item{I2.Q}{`max(0, (Q - df) / Q)`, in percent.}
#'   \item{tau2.exact, solver}{The exact solution, and the solver that gave `tau2`.}
#'   \item{pi.lb, pi.ub}{The prediction interval, if there are no moderators.}
#'   \item{notes}{The warnings that the fit raised, named by their kind.}
#' }
#' Other elements are for khpool's own use.
#' @seealso [kh_fit-methods], [predict.kh_fit()], [kh_compare()], [kh_forest()], [kh_report()].
#' @references Knapp G, Hartung J (2003). Improved tests for a random effects meta-regression with
#'   a single covariate. *Statistics in Medicine* 22(17), 2693-2710.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' kh_pool(yi, vi, data = trials)
#' kh_pool(yi, vi, mods = ~ablat, data = trials, method = "PM")
#' @export
kh_pool <- function(yi, vi, sei, weights, mods, data, slab, subset, method = "REML", test = "knha",
                    level = 95, tau2, btt, solver = "metafor", ...) {
  supplied <- supplied_in(kh_pool, sys.call(), parent.frame())
  if (!missing(...)) {
    refuse_unknown(...)
  }
  # R would complete `tau` to `tau2`, and so take a standard deviation for a variance.
  if (!missing(tau2) && any(supplied$typed %in% c("ta", "tau"))) {
    kh_stop("Unknown argument `tau`; give its square as `tau2`")
  }
  data <- if (!missing(data)) as_data(data)
  columns <- c("yi", "vi", "sei", "weights", "mods", "slab", "subset")
  given <- given_arguments(columns, data, environment(), supplied)
  fit <- fit_model(c(
    assemble_studies(given, data),
    as_settings(method, if (!missing(test)) test, level, if (!missing(tau2)) tau2, solver),
    list(call = supplied$call)
  ))
  if (missing(btt) || is.null(btt)) fit else test_coefficients(fit, btt)
}

# A NULL `test` leaves the choice to the method.
as_settings <- function(method, test, level, tau2, solver) {
  check_word(method, "method")
  test <- if (!is.null(test)) {
    tolower(check_word(test, "test"))
  } else if (is_equal_effects(method)) {
    "z"
  } else {
    "knha"
  }
  is_fixed <- !is.null(tau2) && !identical(tau2, NA) && !identical(tau2, NA_real_)
  list(
    method = method, test = if (test == "hksj") "knha" else test, level = as_alpha(level),
    tau2.fix = is_fixed, tau2 = if (is_fixed) check_number(tau2, "tau2"),
    solver.asked = check_word(solver, "solver")
  )
}

is_equal_effects <- function(method) {
  any(method == c("EE", "FE", "CE"))
}

test_coefficients <- function(fit, btt) {
  fit$btt <- sort(unique(as_tested(btt, rownames(fit$b))))
  fit[c("QM", "QMp")] <- engine_on("fit", fit)[c("QM", "QMp")]
  fit
}
