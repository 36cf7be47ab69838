#' Test for funnel-plot asymmetry
#'
#' Adds the standard error to the model as a moderator and tests its slope, with the fit's
#' estimator and test: by default a Knapp-Hartung meta-regression. With under ten studies it has
#' little power, and asymmetry has other causes than publication bias.
#'
#' @param fit A result of [kh_pool()], of at least three studies.
#' @return A list of class `kh_egger`: the `slope` with its `se`, `zval`, `ddf` and `pval`; and,
#'   without other moderators, the `limit` estimate for a study of infinite size with its `ci.lb`
#'   and `ci.ub`.
#' @references Egger M, Davey Smith G, Schneider M, Minder C (1997). Bias in meta-analysis detected
#'   by a simple, graphical test. *BMJ* 315(7109), 629-634.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' kh_egger(kh_pool(yi, vi, data = trials))
#' @export
kh_egger <- function(fit) {
  check_fit(fit)
  reply <- engine_on("egger", fit)
  structure(
    c(
      reply[c("zval", "pval", "ddf")],
      list(
        slope = reply$estimate, se = reply$se, limit = reply$limit.estimate,
        ci.lb = reply$limit.ci.lb, ci.ub = reply$limit.ci.ub, test = reply$test,
        notes = warn_notices(reply, fit)
      ),
      fit[c("k", "level", "measure")]
    ),
    class = "kh_egger"
  )
}

#' @export
print.kh_egger <- function(x, digits = 4, ...) {
  measure <- measure_of(x$measure)
  writeLines(c(
    paste0("Funnel-plot asymmetry in ", count_studies(x$k), "; test: ", test_label(x$test)), "",
    paste0(
      "Slope on the standard error: ", format_number(x$slope, digits), ", ",
      format_statistic(x$zval, x$ddf, x$pval, digits)
    )
  ))
  if (!is.na(x$limit)) {
    limit <- list(estimate = x$limit, ci.lb = x$ci.lb, ci.ub = x$ci.ub)
    writeLines(paste0(
      "Limit ", measure$name, " as the standard error goes to 0: ",
      format_with_interval(limit, x$level, digits, measure$back)
    ))
  }
  write_notes(c(if (x$k < 10) "With under 10 studies this test has little power.", x$notes))
  invisible(x)
}
