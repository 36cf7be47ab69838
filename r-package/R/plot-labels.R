# Naming the points of a funnel or bubble plot.

# Returns positions among the studies. `outside` marks those that the plot shows as unusual.
studies_to_label <- function(label, fit, outside) {
  if (isTRUE(label) || isFALSE(label)) {
    return(which(rep(label, fit$k)))
  }
  if (identical(label, "outside")) {
    return(which(outside))
  }
  found <- if (is.character(label) || is.numeric(label)) match(label, fit$slab)
  if (length(found) == 0 || anyNA(found)) {
    kh_stop(
      "`label` must be TRUE, FALSE, \"outside\", or labels of the studies: ", list_some(fit$slab, 3)
    )
  }
  unique(found)
}

# Puts each label where it covers least of the points, the other labels and the margins. One that
# has to stand further off is joined to its point. `radius` is in inches.
label_points <- function(x, y, labels, named, radius = 0.05) {
  check_plot_size(length(named), "label")
  at <- cbind(graphics::grconvertX(x, to = "inches"), graphics::grconvertY(y, to = "inches"))
  region <- c(
    graphics::grconvertX(0:1, "npc", "inches"), graphics::grconvertY(0:1, "npc", "inches")
  )
  radius <- rep_len(radius, length(x))
  taken <- cbind(at[, 1] - radius, at[, 1] + radius, at[, 2] - radius, at[, 2] + radius)
  cex <- 0.7
  is_visible <- overlap(region, taken) > 0
  for (i in intersect(named, which(is_visible))) {
    lines <- wrap_text(labels[i], 16 * em_size())[[1]]
    half <- cex * c(widest(lines), length(lines) * 1.1 * em_size()) / 2
    spots <- label_spots(at[i, ], half, radius[i])
    cost <- spots$rank * 0.002 * prod(half) + apply(spots$boxes, 1, function(box) {
      sum(overlap(box, taken)) + 3 * (4 * prod(half) - overlap(box, rbind(region)))
    })
    box <- spots$boxes[which.min(cost), ]
    taken <- rbind(taken, box)
    draw_point_label(paste(lines, collapse = "\n"), box, at[i, ], radius[i], cex)
  }
}

# Boxes around a point, as left, right, bottom and top, with the nearest first.
label_spots <- function(point, half, radius) {
  across <- rep(c(1, -1, 0, 0, 1, -1, 1, -1), 4)
  up <- rep(c(0, 0, 1, -1, 1, 1, -1, -1), 4)
  gap <- (radius + rep(c(0.02, 0.12, 0.24, 0.38), each = 8)) / sqrt(across^2 + up^2)
  x <- point[1] + across * (gap + half[1])
  y <- point[2] + up * (gap + half[2])
  list(boxes = cbind(x - half[1], x + half[1], y - half[2], y + half[2]), rank = seq_along(x))
}

overlap <- function(box, others) {
  pmax(0, pmin(box[2], others[, 2]) - pmax(box[1], others[, 1])) *
    pmax(0, pmin(box[4], others[, 4]) - pmax(box[3], others[, 3]))
}

draw_point_label <- function(text, box, point, radius, cex) {
  x <- function(inches) graphics::grconvertX(inches, "inches")
  y <- function(inches) graphics::grconvertY(inches, "inches")
  graphics::text(x(mean(box[1:2])), y(mean(box[3:4])), text, cex = cex, xpd = NA)
  nearest <- pmin(pmax(point, box[c(1, 3)]), box[c(2, 4)])
  distance <- sqrt(sum((nearest - point)^2))
  if (distance > radius + 0.05) {
    start <- point + (nearest - point) * radius / distance
    graphics::segments(
      x(start[1]), y(start[2]), x(nearest[1]), y(nearest[2]), col = "grey40", lwd = 0.6
    )
  }
}
