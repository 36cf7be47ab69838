# Runs a plot on a pdf device. Returns its `value`, and what is on the page: the `strings` with
# their `x`, `y` and `size` in points, those joined as `text`, and the straight `lines`.
drawn <- function(code, width = 9, ...) {
  file <- tempfile(fileext = ".pdf")
  on.exit(unlink(file))
  pdf(file, compress = FALSE, useKerning = FALSE, width = width, ...)
  settings <- c("mar", "ps", "cex", "xaxs", "yaxs")
  before <- par(settings)
  result <- tryCatch(
    list(value = code, restored = identical(par(settings), before)), finally = dev.off()
  )
  page <- iconv(readLines(file, warn = FALSE), "latin1", "UTF-8")
  strings <- strcapture(
    "([-0-9.]+) [-0-9.]+ [-0-9.]+ [-0-9.]+ ([-0-9.]+) ([-0-9.]+) Tm \\((.*)\\) Tj$",
    grep(" Tj$", page, value = TRUE), data.frame(size = 0, x = 0, y = 0, string = "")
  )
  strings$string <- gsub("\\\\(.)", "\\1", strings$string)
  lines <- strcapture(
    "^([-0-9.]+) ([-0-9.]+) m ([-0-9.]+) ([-0-9.]+) l +S$", grep(" m .* l +S$", page, value = TRUE),
    data.frame(x0 = 0, y0 = 0, x1 = 0, y1 = 0)
  )
  text <- gsub(" +", " ", paste(strings$string, collapse = " "))
  c(result, list(strings = strings, text = text, lines = lines))
}

expect_drawn <- function(plot, ...) {
  for (text in c(...)) {
    expect_match(plot$text, text, fixed = TRUE)
  }
}

expect_not_drawn <- function(plot, pattern) {
  expect_false(grepl(pattern, plot$text), label = paste(pattern, "in", plot$text))
}

# The strings on the line of `label`, from left to right.
row_of <- function(plot, label, which = 1) {
  strings <- plot$strings
  row <- strings[abs(strings$y - strings$y[strings$string == label][which]) < 1, ]
  row$string[order(row$x)]
}

# The ticks under a forest plot, with their `x` and the `value` of their labels.
ticks_of <- function(plot) {
  upright <- plot$lines[plot$lines$x0 == plot$lines$x1, ]
  ticks <- upright[upright$y1 == min(upright$y1), ]
  below <- plot$strings[plot$strings$y < ticks$y1[1] & plot$strings$x > min(ticks$x0) - 25, ]
  data.frame(x = ticks$x0, value = as.double(below$string[below$y == max(below$y)]))
}

# Where the lines that run down a forest plot's rows are.
guides_of <- function(plot) {
  with(plot$lines, x0[x0 == x1 & abs(y1 - y0) > 25])
}

# The ends of the level line beside `label`.
interval_of <- function(plot, label) {
  y <- plot$strings$y[plot$strings$string == label]
  lines <- plot$lines
  unlist(lines[lines$y0 == lines$y1 & lines$y0 > y & lines$y0 < y + 6, c("x0", "x1")])
}
