# A sheet is a table with a panel of marks to its right, as in a forest plot. It is a list of:
#   kind, label   for each row; a "note" runs under all the columns, and a "gap" is half empty
#   bold          for each row
#   heading       the title of the labels
#   columns       results of sheet_column()
#   footer, main  sentences below the table, and a title above it
#   panel         its `least` and `usual` width in ems; `above` and `below`, functions of its width
#                 that count the lines it needs there; and `draw`, a function of its frame
# Lengths are in inches, and y runs down the page.

# Neighbouring columns of one `group` share that title. Only the package's own may have `symbols`.
sheet_column <- function(title, cells, group = "", adj = 1, symbols = FALSE) {
  cells <- readable(ifelse(is.na(cells), "", cells))
  list(title = title, cells = cells, group = group, adj = adj, symbols = symbols)
}

# In ems.
sheet_sizes <- list(
  margin = 0.5, gutter = 0.9, label = c(least = 9, usual = 18), cell = 14,
  padding = c(least = 0.1, usual = 0.3)
)

draw_sheet <- function(sheet) {
  old <- graphics::par(c("mar", "xaxs", "yaxs", "ps", "cex"))
  on.exit(graphics::par(old))
  graphics::par(mar = c(0, 0, 0, 0), xaxs = "i", yaxs = "i")
  graphics::plot.new()
  page <- graphics::par("pin")
  graphics::plot.window(c(0, page[1]), c(page[2], 0))
  layout <- largest_layout(sheet, page)
  layout <- place_rows(layout, page[2])
  if (graphics::par("ps") < 5) {
    message("The text is tiny on this device. Give `file` to save the plot at a size that fits.")
  }
  draw_sheet_header(sheet, layout)
  draw_sheet_body(sheet, layout)
  sheet$panel$draw(layout[c("left", "right", "top", "bottom", "y", "row")])
}

usual_points <- function() {
  round(0.9 * 72 * em_size())
}

# Leaves the font at the largest size that fits. Sizes are whole points, since pdf() rounds them.
largest_layout <- function(sheet, page, usual = usual_points()) {
  by_rows <- floor(72 * page[2] / (line_spacing * sum(sheet$kind != "gap")))
  for (points in max(1, min(usual, by_rows)):1) {
    graphics::par(ps = points, cex = 1)
    layout <- lay_out_columns(sheet, page[1])
    if (layout$fits || points == 1) {
      layout <- lay_out_lines(sheet, layout)
      if (sheet_height(layout, sheet_sizes$padding[["least"]]) <= page[2]) break
    }
  }
  layout
}

# The width and height that the sheet wants in the current font.
usual_width <- function(sheet) {
  layout <- lay_out_columns(sheet, Inf)
  label <- min(layout$label, sheet_sizes$label[["usual"]] * em_size())
  layout$beside + label + sheet$panel$usual * em_size()
}

usual_height <- function(sheet, width) {
  sheet_height(lay_out_lines(sheet, lay_out_columns(sheet, width)), sheet_sizes$padding[["usual"]])
}

widest_cell <- function(cells, bold) {
  max(widest(cells[!bold]), widest(cells[bold], 2))
}

lay_out_columns <- function(sheet, width) {
  em <- em_size()
  sizes <- lapply(sheet_sizes, `*`, em)
  widths <- column_widths(sheet)
  beside <- 2 * sizes$margin + sum(widths + sizes$gutter) + 2 * sizes$gutter
  is_label <- sheet$kind != "note"
  wanted <- widest_cell(c(sheet$heading, sheet$label[is_label]), c(TRUE, sheet$bold[is_label]))
  room <- width - beside - c(sheet$panel$least, sheet$panel$usual) * em
  least <- min(wanted, sizes$label[["least"]])
  label <- min(wanted, max(room[2], min(room[1], sizes$label[["usual"]]), least))
  ends <- sizes$margin + label + cumsum(c(0, widths + sizes$gutter))
  list(
    fits = room[1] >= least, beside = beside, label = label, widths = widths, ends = ends[-1],
    anchors = ends[-1] - widths * vapply(sheet$columns, function(column) 1 - column$adj, 0),
    margin = sizes$margin, table = max(ends) - sizes$margin, width = width,
    left = max(ends) + 1.5 * sizes$gutter, right = width - sizes$margin - 0.5 * sizes$gutter
  )
}

column_widths <- function(sheet) {
  widths <- vapply(sheet$columns, function(column) {
    cells <- widest_cell(column$cells, sheet$bold)
    most <- if (column$adj == 0) sheet_sizes$cell * em_size() else Inf
    max(min(cells, most), widest(words_of(column$title), 2))
  }, 0)
  for (members in column_groups(sheet)) {
    spanned <- sum(widths[members]) + (length(members) - 1) * sheet_sizes$gutter * em_size()
    lacking <- widest(words_of(sheet$columns[[members[1]]]$group), 2) - spanned
    widths[members] <- widths[members] + max(0, lacking) / length(members)
  }
  widths
}

# The positions of the columns of each group.
column_groups <- function(sheet) {
  groups <- vapply(sheet$columns, function(column) column$group, "")
  runs <- cumsum(groups != c("", groups)[seq_along(groups)])
  unname(split(which(nzchar(groups)), runs[nzchar(groups)]))
}

lay_out_lines <- function(sheet, layout) {
  wrap_cells <- function(cells, width) {
    lines <- vector("list", length(cells))
    lines[sheet$bold] <- wrap_text(cells[sheet$bold], width, 2)
    lines[!sheet$bold] <- wrap_text(cells[!sheet$bold], width)
    lines
  }
  is_note <- sheet$kind == "note"
  spans <- is_note | sheet$kind == "heading"
  layout$labels <- wrap_cells(ifelse(spans, "", sheet$label), layout$label)
  layout$labels[spans] <- wrap_cells(ifelse(spans, sheet$label, ""), layout$table)[spans]
  layout$cells <- Map(function(x, width) wrap_cells(x$cells, width), sheet$columns, layout$widths)
  layout$lines <- do.call(pmax, c(list(1, lengths(layout$labels)), lapply(layout$cells, lengths)))
  layout$lines[sheet$kind == "gap"] <- 0.3
  layout$footer <- wrap_text(as.character(sheet$footer), layout$table)
  layout$below <- max(
    0.4 + sum(lengths(layout$footer) + 0.15), sheet$panel$below(layout$right - layout$left)
  )
  lay_out_header(sheet, layout)
}

lay_out_header <- function(sheet, layout) {
  layout$titles <- Map(
    function(column, width) wrap_title(column$title, width, 2), sheet$columns, layout$widths
  )
  layout$groups <- lapply(column_groups(sheet), function(members) {
    span <- c(layout$ends[members[1]] - layout$widths[members[1]], layout$ends[max(members)])
    list(
      span = span, lines = wrap_title(sheet$columns[[members[1]]]$group, diff(span), 2),
      over = max(lengths(layout$titles[members])) + 0.2
    )
  })
  layout$heading <- wrap_title(sheet$heading, layout$label, 2)
  layout$main <- wrap_title(sheet$main, layout$width - 2 * layout$margin, 2)
  header <- max(
    length(layout$heading), lengths(layout$titles), sheet$panel$above(layout$right - layout$left),
    vapply(layout$groups, function(group) group$over + length(group$lines), 0)
  )
  layout$above <- header + 0.3 + if (length(layout$main) > 0) length(layout$main) + 0.7 else 0
  layout
}

sheet_height <- function(layout, padding) {
  lines <- layout$above + sum(layout$lines) + layout$below + 0.5
  2 * layout$margin + (line_spacing * lines + padding * length(layout$lines)) * em_size()
}

# Spreads the rows over the height, up to a point, and centres the sheet in what is left.
place_rows <- function(layout, height) {
  em <- em_size()
  line <- line_spacing * em
  spare <- (height - sheet_height(layout, 0)) / length(layout$lines)
  padding <- min(spare, 2 * sheet_sizes$padding[["usual"]] * em)
  heights <- layout$lines * line + padding
  layout$start <- layout$margin + (height - sheet_height(layout, padding / em)) / 2
  layout$top <- layout$start + layout$above * line
  layout$y <- layout$top + 0.2 * line + cumsum(heights) - heights / 2
  layout$bottom <- layout$top + 0.5 * line + sum(heights)
  layout$row <- line + padding
  layout
}

draw_sheet_header <- function(sheet, layout) {
  line <- line_spacing * em_size()
  stand <- function(lines, x, adj, over = 0, symbols = FALSE) {
    draw <- if (symbols) draw_note else draw_title
    draw(lines, x, layout$top - (length(lines) + over + 0.2) * line, adj, 2)
  }
  draw_title(layout$main, layout$width / 2, layout$start, font = 2)
  stand(layout$heading, layout$margin, 0)
  for (i in seq_along(sheet$columns)) {
    column <- sheet$columns[[i]]
    stand(layout$titles[[i]], layout$anchors[i], column$adj, symbols = column$symbols)
  }
  for (group in layout$groups) {
    stand(group$lines, mean(group$span), 0.5, group$over)
    y <- layout$top - (group$over + 0.1) * line
    graphics::segments(group$span[1], y, group$span[2], y, col = "grey60", lwd = 0.7)
  }
  graphics::segments(layout$margin, layout$top, layout$width - layout$margin, layout$top)
}

draw_sheet_body <- function(sheet, layout) {
  line <- line_spacing * em_size()
  font <- 1 + sheet$bold
  is_note <- sheet$kind == "note"
  draw_lines(layout$labels[!is_note], layout$margin, layout$y[!is_note], 0, font[!is_note])
  for (i in which(is_note)) {
    draw_note(layout$labels[[i]], layout$margin, layout$y[i] - layout$lines[i] * line / 2)
  }
  for (i in seq_along(sheet$columns)) {
    draw_lines(layout$cells[[i]], layout$anchors[i], layout$y, sheet$columns[[i]]$adj, font)
  }
  tops <- layout$bottom + line * (0.4 + cumsum(c(0, lengths(layout$footer) + 0.15)))
  for (i in seq_along(layout$footer)) {
    draw_note(layout$footer[[i]], layout$margin, tops[i])
  }
}
