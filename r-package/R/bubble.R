#' Bubble plot of a meta-regression
#'
#' Draws the studies against one moderator, with areas that show their weights, and the fitted line
#' with its confidence band and prediction band. Other moderators are held at their means.
#'
#' @param fit A result of [kh_pool()] with moderators.
#' @param mod The moderator, by its coefficient's name or position. By default, the first.
#' @param ... Arguments of [graphics::plot.default()], such as `xlab`.
#' @return Invisibly, a data frame of the line: `x`, and the columns of [predict.kh_fit()].
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' kh_bubble(kh_pool(yi, vi, mods = ~ablat, data = trials), xlab = "Latitude")
#' @export
kh_bubble <- function(fit, mod = NULL, ...) {
  check_fit(fit)
  if (is_plain(fit)) {
    kh_stop("A bubble plot needs a `fit` with moderators")
  }
  column <- moderator_position(fit, mod)
  x <- fit$X[, column]
  line <- bubble_line(fit, column)
  measure <- measure_of(fit$measure)
  empty_plot(
    list(
      xlim = padded_range(x), ylim = padded_range(fit$yi, unlist(line[-c(1, 3)])), yaxt = "n",
      xlab = rownames(fit$b)[column], ylab = effect_title(measure)
    ),
    list(...)
  )
  graphics::polygon(
    c(line$x, rev(line$x)), c(line$ci.lb, rev(line$ci.ub)), col = ink[["band"]], border = NA
  )
  graphics::abline(h = if (measure$name != "proportion") 0, col = "grey60", lty = 2)
  graphics::lines(
    c(line$x, NA, line$x), c(line$pi.lb, NA, line$pi.ub), col = ink[["prediction"]], lty = 3,
    lwd = 1.5
  )
  graphics::lines(line$x, line$pred, col = ink[["main"]], lwd = 2)
  size <- 3 * sqrt(weights(fit) / max(weights(fit)))
  graphics::points(x, fit$yi, cex = pmax(size, 0.3), col = ink[["main"]])
  effect_axis(2, graphics::par("usr")[3:4], measure, las = 1)
  bands <- paste(
    format_level(fit$level), c(paste0("CI, ", test_label(fit$test)), "prediction interval")
  )
  top_legend(
    bands[c(TRUE, !anyNA(line$pi.lb))], col = ink[c("band", "prediction")], lwd = c(8, 1.5),
    lty = c(1, 3)
  )
  invisible(line)
}

moderator_position <- function(fit, mod) {
  allowed <- setdiff(seq_len(fit$p), if (fit$int.incl) 1)
  if (is.null(mod)) {
    return(allowed[1])
  }
  position <- if (is.character(mod)) match(mod, rownames(fit$b)) else mod
  if (length(position) != 1 || !position %in% allowed) {
    kh_stop("`mod` must be one of ", list_some(rownames(fit$b)[allowed]))
  }
  position
}

bubble_line <- function(fit, column) {
  x <- seq(min(fit$X[, column]), max(fit$X[, column]), length.out = 101)
  rows <- matrix(colMeans(fit$X), length(x), fit$p, byrow = TRUE)
  rows[, column] <- x
  as_table(c(list(x = x), predict(fit, newmods = moderators_of(rows, fit))))
}
