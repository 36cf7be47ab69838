#' Funnel plot
#'
#' Draws each study's effect against its standard error. The shaded funnel is where the studies
#' would fall, at the fit's confidence level, if they shared one true effect. With moderators it
#' draws the residuals. [kh_egger()] tests for asymmetry.
#'
#' @param fit A result of [kh_pool()].
#' @param ... Arguments of [graphics::plot.default()], such as `main`.
#' @return Invisibly, a data frame of the points: `slab`, `x` and `se`.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' kh_funnel(kh_pool(yi, vi, data = trials))
#' @export
kh_funnel <- function(fit, ...) {
  check_fit(fit)
  each <- engine_on("studywise", fit)
  points <- as_table(
    list(slab = fit$slab, x = if (is_plain(fit)) fit$yi else each$residuals, se = sqrt(fit$vi))
  )
  centre <- if (is_plain(fit)) fit$b[1] else 0
  measure <- if (is_plain(fit)) measure_of(fit$measure) else list(name = "residual")
  bottom <- 1.08 * max(points$se, .Machine$double.xmin)
  base <- centre + c(-1, 1) * each$critical * bottom
  empty_plot(
    list(
      xlim = padded_range(points$x, base), ylim = c(bottom, 0), xaxt = "n",
      xlab = effect_title(measure), ylab = "Standard error"
    ),
    list(...)
  )
  graphics::polygon(
    c(base[1], centre, base[2]), c(bottom, 0, bottom), col = ink[["band"]], border = NA
  )
  graphics::segments(centre, 0, centre, bottom, col = ink[["main"]])
  graphics::points(points$x, points$se, pch = 21, bg = ink[["main"]], col = "white", cex = 1.2)
  effect_axis(1, graphics::par("usr")[1:2], measure)
  top_legend(
    c(
      if (is_plain(fit)) "Pooled effect" else "Fitted value",
      paste(format_level(fit$level), "region without heterogeneity")
    ),
    col = ink[c("main", "band")], lwd = c(1, 8)
  )
  invisible(points)
}
