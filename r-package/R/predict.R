#' Average effects and prediction intervals
#'
#' The confidence interval is for the average effect. The prediction interval is for the true
#' effect in a new study, and so includes tau^2.
#'
#' @param object A result of [kh_pool()].
#' @param newmods Values of the moderators, without the intercept: a matrix with a row for each
#'   prediction, or a vector. By default, those of the fitted studies.
#' @param newdata A data frame of the moderators' variables, instead of `newmods`.
#' @param transf A monotone function to apply to the results, such as `exp`. `se` is then `NA`.
#' @param predtype `"default"` uses the distribution of the confidence interval. `"riley"` uses t
#'   with one degree of freedom less for an estimated tau^2, but at least one.
#' @param level The confidence level; by default the fit's own.
#' @param ... Nothing: any other argument is an error.
#'
#' @return A data frame with `pred`, `se`, `ci.lb`, `ci.ub`, `pi.lb` and `pi.ub`. The equal-effects
#'   model has no prediction interval.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' predict(kh_pool(yi, vi, data = trials), transf = exp)
#' predict(kh_pool(yi, vi, mods = ~ablat, data = trials), newdata = data.frame(ablat = c(10, 50)))
#' @export
predict.kh_fit <- function(object, newmods = NULL, newdata = NULL, transf = NULL,
                           predtype = "default", level = NULL, ...) {
  refuse_unknown(...)
  if (!is.null(level)) {
    object$level <- as_alpha(level)
  }
  rows <- rows_to_predict(object, newmods, newdata)
  reply <- engine_on("predict", object, predtype = check_word(predtype, "predtype"), rows = t(rows))
  table <- as_table(
    c(list(pred = reply$estimate), reply[c("se", "ci.lb", "ci.ub", "pi.lb", "pi.ub")])
  )
  if (is.null(transf)) table else transform_table(table, transf)
}

rows_to_predict <- function(fit, newmods, newdata) {
  given <- c(!is.null(newmods), !is.null(newdata))
  if (all(given) || (any(given) && is_plain(fit))) {
    kh_stop("Give at most one of `newmods` and `newdata`, and only for a model with moderators")
  }
  if (given[1]) {
    matrix_of_newmods(newmods, fit)
  } else if (given[2]) {
    matrix_of_newdata(newdata, fit)
  } else {
    moderators_of(fit$X, fit)
  }
}

# Transforms a table's estimates and bounds. A decreasing function swaps the bounds.
transform_table <- function(table, transf) {
  apply_to <- as_transformation(transf)
  for (name in intersect(c("pred", "estimate"), names(table))) {
    table[[name]] <- apply_to(table[[name]])
  }
  for (bounds in list(c("ci.lb", "ci.ub"), c("pi.lb", "pi.ub"))) {
    if (all(bounds %in% names(table))) {
      first <- apply_to(table[[bounds[1]]])
      second <- apply_to(table[[bounds[2]]])
      table[[bounds[1]]] <- pmin(first, second)
      table[[bounds[2]]] <- pmax(first, second)
    }
  }
  table$se <- rep(NA_real_, nrow(table))
  table
}

# The user's function need not take vectors or missing values.
as_transformation <- function(transf) {
  if (!is.function(transf)) {
    kh_stop("`transf` must be a function, such as exp")
  }
  function(x) {
    in_argument(
      "transf", vapply(x, function(one) if (is.na(one)) one else as.double(transf(one)), 0)
    )
  }
}
