#' Confidence intervals for heterogeneity
#'
#' Q-profile intervals for tau^2, and those for tau, I^2 and H^2 that follow from them. With few
#' studies they are wide, which is the point of reporting them.
#'
#' The bounds are solved exactly, whereas `metafor::confint()` by default stops within about 0.0001
#' and goes no higher than 100. If the studies agree too closely for even tau^2 = 0, the interval is
#' empty: both bounds are then 0, with a warning.
#'
#' @param fit A random-effects result of [kh_pool()], of at least two studies.
#' @return A data frame with rows `tau2`, `tau`, `I2` (in percent) and `H2`, and columns
#'   `estimate`, `ci.lb` and `ci.ub`, at the fit's confidence level.
#' @references Viechtbauer W (2007). Confidence intervals for the amount of heterogeneity in
#'   meta-analysis. *Statistics in Medicine* 26, 37-52.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' kh_heterogeneity(kh_pool(yi, vi, data = trials))
#' @export
kh_heterogeneity <- function(fit) {
  check_fit(fit)
  reply <- engine_on("profile", fit)
  if (reply$empty == 1) {
    kh_warn(
      "suspect", "The studies agree more closely than chance allows, so the interval for tau2 is ",
      "empty and is shown as 0 to 0"
    )
  }
  as_table(reply[c("estimate", "ci.lb", "ci.ub")], c("tau2", "tau", "I2", "H2"))
}
