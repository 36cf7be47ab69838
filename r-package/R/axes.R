# What the plots share.

ink <- c(
  main = "#14375E", other = "grey45", study = "#8FB0D6", band = "#D5E1EF", prediction = "#A8401E"
)

# Draws an axis over `limits`, which are on the scale of analysis, labelled on the natural scale.
effect_axis <- function(side, limits, measure, ...) {
  inches <- graphics::par("pin")[2 - side %% 2]
  room <- if (side %% 2 == 1) text_width else function(labels) rep(em_size(), length(labels))
  ticks <- effect_ticks(sort(limits), measure, inches, room)
  graphics::axis(side, at = limits, labels = FALSE, lwd.ticks = 0, ...)
  graphics::axis(side, at = ticks$at, labels = ticks$labels, lwd = 0, lwd.ticks = 1, ...)
}

tick_labels <- function(values) {
  vapply(values, format, "", digits = 15, scientific = 3, decimal.mark = ".")
}

effect_title <- function(measure) {
  paste0(
    capitalise(measure$name), if (!is.null(measure$scale)) paste0(" (", measure$scale, " scale)")
  )
}

padded_range <- function(...) {
  values <- c(...)
  limits <- range(values[is.finite(values)])
  limits + c(-1, 1) * 0.04 * if (diff(limits) > 0) diff(limits) else max(1, abs(limits) / 1e6)
}

# Opens an empty plot. The user's graphical arguments replace the defaults.
empty_plot <- function(defaults, given) {
  defaults <- c(list(bty = "l", las = 1), defaults)
  do.call(
    graphics::plot.default,
    c(list(x = NA, type = "n"), defaults[!names(defaults) %in% names(given)], given), quote = TRUE
  )
}

key_entries <- function(label, col, lwd, lty = 1) {
  entries <- list(label = label, col = unname(col), lwd = lwd, lty = lty)
  as_table(lapply(entries, rep_len, length(label)))
}

# A legend of key_entries() above the plot, where it hides no data: one row, or two where that
# would be too small.
top_legend <- function(key) {
  labels <- key$label
  widths <- text_width(labels) + 3.6 * em_size()
  room <- graphics::par("pin")[1] + 2 * graphics::par("mai")[4]
  row <- rep(1, length(labels))
  if (0.65 * sum(widths) > room) {
    row <- 1 + (cumsum(widths) - widths / 2 > sum(widths) / 2)
  }
  totals <- vapply(split(widths, row), sum, 0)[as.character(row)]
  cex <- min(0.8, room / max(totals))
  starts <- unlist(lapply(split(widths, row), cumsum)) - widths - totals / 2
  x <- graphics::grconvertX(0.5, "npc", "inches") + cex * starts
  y <- graphics::grconvertY(1, "npc", "inches") + cex * em_size() * (0.9 + 1.15 * (max(row) - row))
  for (i in seq_along(labels)) {
    graphics::legend(
      graphics::grconvertX(x[i], "inches"), graphics::grconvertY(y[i], "inches"), labels[i],
      col = key$col[i], lwd = key$lwd[i], lty = key$lty[i], yjust = 0.5, xpd = NA, bty = "n",
      cex = cex, seg.len = 1.4, x.intersp = 0.8
    )
  }
}
