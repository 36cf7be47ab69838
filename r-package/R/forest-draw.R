# Lays out and draws the rows of a forest plot. Widths are in inches; row i is at height -i.

draw_forest <- function(rows, page) {
  old <- graphics::par(mar = c(0, 0, 0, 0), xaxs = "i", yaxs = "i")
  on.exit(graphics::par(old))
  graphics::plot.new()
  cells <- forest_cells(rows, page)
  layout <- forest_layout(rows, cells, page)
  graphics::plot.window(layout$x(c(0, layout$width)), layout$heights)
  draw_forest_text(rows, cells, page, layout)
  bottom <- -nrow(rows) - 0.8
  if (page$measure$name != "proportion" && prod(page$limits) <= 0) {
    graphics::segments(0, -0.3, 0, bottom, col = "grey60", lty = 2)
  }
  draw_forest_marks(rows, page$limits, layout)
  effect_axis(1, page$limits, page$measure,
    pos = bottom, cex.axis = 0.9 * layout$cex, mgp = c(0, 0, 0), padj = 0.5, tcl = -0.3 * layout$cex
  )
  graphics::text(mean(page$limits), bottom - 2.1, page$xlab, cex = layout$cex)
  for (i in seq_along(page$footer)) {
    graphics::text(
      layout$x(layout$margin), bottom - 2.4 - i, page$footer[[i]], adj = 0, cex = 0.9 * layout$cex
    )
  }
}

forest_cells <- function(rows, page) {
  text <- format_estimates(rows, page$digits, page$measure$back)
  interval <- paste0(
    ifelse(is.na(rows$estimate), "", text$estimate), " [", text$ci.lb, ", ", text$ci.ub, "]"
  )
  list(
    interval = ifelse(is.na(rows$ci.lb), "", interval),
    weight = ifelse(is.na(rows$weight), "", paste0(format_fixed(rows$weight, 1), "%"))
  )
}

forest_layout <- function(rows, cells, page) {
  size <- graphics::par("pin")
  widest <- function(text) max(graphics::strwidth(text, "inches", font = 2))
  top <- if (is.null(page$main)) 1.2 else 2.9
  needed <- top + nrow(rows) + 4 + length(page$footer)
  line <- graphics::par("cin")[2] * graphics::par("cex")
  label <- min(widest(c("Study", rows$label)), widest(strrep("n", 30)))
  numbers <- c(widest(c("Weight", cells$weight)), widest(c(page$heading, cells$interval)))
  # Text may take two thirds of the width, which leaves one for the intervals.
  cex <- min(
    0.9, size[2] / needed / line * 0.95, 0.68 * size[1] / (label + sum(numbers) + 5 * line)
  )
  gap <- cex * line
  row_height <- min(size[2] / needed, 1.6 * gap)
  spare <- (size[2] / row_height - needed) / 2
  panel <- c(gap * 1.5 + cex * label, size[1] - gap * 2.5 - cex * sum(numbers))
  list(
    cex = cex, width = size[1], margin = gap / 2, label = cex * label, row_height = row_height,
    weight = size[1] - gap * 1.5 - cex * numbers[2], heights = c(top - needed - spare, top + spare),
    x = function(inches) page$limits[1] + (inches - panel[1]) / diff(panel) * diff(page$limits)
  )
}

draw_forest_text <- function(rows, cells, page, layout) {
  y <- c(0.3, -seq_len(nrow(rows)))
  font <- c(2, ifelse(rows$kind %in% c("heading", "pooled"), 2, 1))
  edges <- layout$x(c(layout$margin, layout$width - layout$margin))
  column <- function(x, text, adj) {
    graphics::text(x, y, text, adj = adj, cex = layout$cex, font = font)
  }
  column(edges[1], mapply(shorten, c("Study", rows$label), font, layout$label / layout$cex), 0)
  column(layout$x(layout$weight), c("Weight", cells$weight), 1)
  column(edges[2], c(page$heading, cells$interval), 1)
  graphics::segments(edges[1], -0.3, edges[2], -0.3)
  if (!is.null(page$main)) {
    graphics::text(mean(edges), 2, page$main, font = 2, cex = 1.15 * layout$cex)
  }
}

# Cuts from the middle, since labels tend to end in a year.
shorten <- function(label, font, inches) {
  shown <- label
  kept <- nchar(label) - 6
  while (graphics::strwidth(shown, "inches", font = font) > inches * 1.001 && kept > 1) {
    kept <- min(kept - 1, 200)
    shown <- paste0(substr(label, 1, kept), "...", substring(label, nchar(label) - 4))
  }
  shown
}

draw_forest_marks <- function(rows, limits, layout) {
  y <- -seq_len(nrow(rows))
  clip <- function(x) pmin(pmax(x, limits[1]), limits[2])
  colour <- c(
    study = "black", pooled = ink[["main"]], other = ink[["other"]],
    prediction = ink[["prediction"]]
  )
  colour <- colour[rows$kind]
  # A square's area shows the study's weight.
  half <- 0.36 * sqrt(pmax(rows$weight / max(rows$weight, na.rm = TRUE), 0.02))
  across <- layout$row_height * diff(layout$x(0:1))
  x <- ifelse(rows$estimate == clip(rows$estimate), rows$estimate, NA)
  graphics::rect(
    x - half * across, y - half, x + half * across, y + half, col = ink[["study"]], border = NA
  )
  graphics::segments(x, y - half / 2, x, y + half / 2)
  lines <- rows$kind %in% c("study", "prediction")
  graphics::segments(
    clip(rows$ci.lb)[lines], y[lines], clip(rows$ci.ub)[lines], y[lines],
    col = colour[lines], lwd = ifelse(rows$kind == "study", 1, 3)[lines], lend = "butt"
  )
  for (i in which(rows$kind %in% c("pooled", "other"))) {
    graphics::polygon(
      clip(unlist(rows[i, c("ci.lb", "estimate", "ci.ub", "estimate")])),
      y[i] + c(0, 0.36, 0, -0.36),
      col = if (rows$kind[i] == "pooled") colour[i] else "white", border = colour[i]
    )
  }
  graphics::points(
    ifelse(rows$fitted == clip(rows$fitted), rows$fitted, NA), y, pch = 23, bg = "white",
    cex = layout$cex
  )
  for (side in 1:2) {
    inward <- c(1, -1)[side] * 0.4 * across
    for (i in which(if (side == 1) rows$ci.lb < limits[1] else rows$ci.ub > limits[2])) {
      graphics::polygon(
        limits[side] + c(0, inward, inward), y[i] + c(0, 0.2, -0.2), col = "black", border = NA
      )
    }
  }
}
