#' Plot the influence of each study
#'
#' Draws a row for each study and a panel for each measure. Dashed lines are the customary cut-offs
#' of [kh_influence()], and a study beyond any of them has a star and red points. A solid line marks
#' zero, or for `tau2.del`, `QE.del` and `cov.r` the value with no study left out.
#'
#' @param x A result of [kh_influence()].
#' @param ... Nothing: any other argument is an error.
#' @param which The measures to draw, from `"rstudent"`, `"dffits"`, `"cook.d"`, `"cov.r"`,
#'   `"tau2.del"`, `"QE.del"`, `"hat"` and `"weight"`. By default the studentised residual, Cook's
#'   distance, the leverage, and tau^2 without the study, or Q where tau^2 is not estimated.
#' @param main The title of the plot.
#' @inheritParams kh_forest
#' @return Invisibly, a data frame of the values drawn, with each study's `slab`.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' plot(kh_influence(kh_pool(yi, vi, mods = ~ablat, data = trials, slab = paste(author, year))))
#' @export
plot.kh_influence <- function(x, ..., which = NULL, main = NULL, file = NULL, width = NULL,
                              dpi = NULL) {
  refuse_unknown(...)
  check_plot_size(length(x$slab), "x")
  strips <- influence_strips(x, which)
  starred <- x$is.infl %in% TRUE
  show_sheet(
    list(
      kind = rep("study", length(starred)), label = paste0(x$slab, ifelse(starred, " *", "")),
      bold = starred, heading = "Study", columns = list(), main = check_title(main, "main"),
      footer = if (any(starred)) "* Beyond a cut-off", panel = strips_panel(strips, starred)
    ),
    file, width, dpi
  )
  invisible(as_table(c(list(slab = x$slab), lapply(strips, function(strip) strip$values))))
}

# For each measure its `title`, `values`, the `base` that stems start from, and its `cutoffs`.
influence_strips <- function(x, which) {
  limits <- x$limits
  strips <- list(
    rstudent = list(title = "Studentised residual", base = 0),
    dffits = list(title = "DFFITS", base = 0, cutoffs = c(-1, 1) * limits$dffits),
    cook.d = list(title = "Cook's distance", base = 0, cutoffs = limits$cook.d),
    cov.r = list(title = "Covariance ratio", base = 1),
    tau2.del = list(title = "tau^2 without it", base = x$tau2),
    QE.del = list(title = "Q without it", base = x$QE),
    hat = list(title = "Leverage", base = 0, cutoffs = limits$hat),
    weight = list(title = "Weight (%)", base = 0)
  )
  if (is.null(which)) {
    settings <- attr(x, "settings")
    is_fixed <- settings$tau2.fix || !has_tau2(settings)
    which <- c("rstudent", "cook.d", "hat", if (is_fixed) "QE.del" else "tau2.del")
  }
  if (!is.character(which) || length(which) == 0 || !all(which %in% names(strips))) {
    kh_stop("`which` must name some of ", list_some(names(strips)))
  }
  Map(function(strip, name) c(strip, list(values = x$inf[[name]])), strips[which], which)
}

strips_panel <- function(strips, starred) {
  count <- length(strips)
  gutter <- function() 1.8 * em_size()
  each_width <- function(width) (width - (count - 1) * gutter()) / count
  titles <- function(width) {
    lapply(strips, function(strip) wrap_title(strip$title, each_width(width) + gutter() / 2, 2))
  }
  list(
    least = 7.5 * count, usual = 9.5 * count, below = function(width) 1.6,
    above = function(width) max(lengths(titles(width))),
    draw = function(frame) {
      width <- frame$right - frame$left
      lines <- titles(width)
      for (i in seq_len(count)) {
        own <- frame
        own$left <- frame$left + (i - 1) * (each_width(width) + gutter())
        own$right <- own$left + each_width(width)
        top <- frame$top - (length(lines[[i]]) + 0.2) * line_spacing * em_size()
        draw_note(lines[[i]], (own$left + own$right) / 2, top, adj = 0.5, font = 2)
        draw_strip(strips[[i]], own, starred)
      }
    }
  )
}

draw_strip <- function(strip, frame, starred) {
  values <- c(strip$values, if (is.finite(strip$base)) strip$base else 0)
  limits <- padded_range(values)
  # A cut-off far beyond every study would flatten them.
  cutoffs <- strip$cutoffs[which(abs(as.double(strip$cutoffs) - mean(limits)) <= 4 * diff(limits))]
  axis <- list(limits = padded_range(values, cutoffs))
  place <- placer(axis, frame)
  graphics::segments(frame$left, frame$y, frame$right, frame$y, col = "grey92")
  graphics::segments(place(strip$base), frame$top, y1 = frame$bottom, col = "grey45")
  for (cutoff in cutoffs) {
    x <- place(cutoff)
    graphics::segments(x, frame$top, x, frame$bottom, col = ink[["prediction"]], lty = 2)
  }
  colour <- ink[ifelse(starred, "prediction", "main")]
  graphics::segments(place(strip$base), frame$y, place(strip$values), frame$y, col = colour)
  graphics::points(place(strip$values), frame$y, pch = 16, col = colour)
  graphics::segments(frame$left, frame$bottom, frame$right, frame$bottom)
  draw_ticks(effect_ticks(axis$limits, list(), frame$right - frame$left), frame, place)
}
