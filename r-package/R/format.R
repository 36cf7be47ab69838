# Numbers and tables as text. Only sprintf() formats numbers alike in GNU R and Renjin.

# Shows `digits` decimals, and more where `scale` would otherwise keep too few figures.
format_number <- function(x, digits, scale = x) {
  scale <- abs(rep_len(scale, length(x)))
  scale[!is.finite(scale) | scale == 0] <- 1
  decimals <- pmax(digits, digits %/% 2 - floor(log10(scale)))
  scientific <- is.finite(x) & x != 0 & (decimals > digits + 5 | abs(x) >= 1e9)
  text <- sprintf(ifelse(scientific, "%.3e", with_decimals(pmin(decimals, digits + 5))), x)
  # An estimate far from zero, with a tiny interval, needs more figures than that.
  close <- scientific & scale < abs(x) / 100
  text[close] <- sprintf("%.12e", x[close])
  ifelse(is.na(x), "NA", text)
}

format_fixed <- function(x, digits) {
  format_number(x, digits, 1)
}

# A p-value is never rounded onto 0.05, since readers judge by which side it falls.
format_p <- function(p, digits, prefix = "") {
  on_boundary <- !is.na(p) & p != 0.05 & round(p, digits) == 0.05
  extra <- ifelse(on_boundary, pmin(8, ceiling(-log10(abs(p - 0.05)))), digits)
  text <- ifelse(is.na(p), "NA", sprintf(with_decimals(pmax(digits, extra)), p))
  small <- !is.na(p) & p < 10^-digits
  text[small] <- format_fixed(10^-digits, digits)
  signs <- if (nzchar(prefix)) c(" < ", " = ") else c("<", "")
  paste0(prefix, ifelse(small, signs[1], signs[2]), text)
}

format_level <- function(alpha) {
  paste0(format_plain(100 * (1 - alpha)), "%")
}

# Without trailing zeros. paste() would follow options(scipen) and options(OutDec).
format_plain <- function(x) {
  sub("[.]?0*$", "", sprintf("%.10f", as.double(x)))
}

with_decimals <- function(decimals) {
  paste0("%.", as.integer(decimals), "f")
}

# Formats a table's estimates and bounds, transformed, with decimals enough to tell them apart.
format_estimates <- function(table, digits, transf = NULL) {
  table <- as_table(table[intersect(c("estimate", "ci.lb", "ci.ub"), names(table))])
  if (!is.null(transf)) {
    table <- transform_table(table, transf)
  }
  width <- table$ci.ub - table$ci.lb
  # A transformed value, such as a ratio, may be tiny however wide its interval is.
  lapply(table[names(table) != "se"], function(x) {
    format_number(x, digits, if (is.null(transf)) width else pmin(width, 10 * abs(x)))
  })
}

format_bounds <- function(table, digits, transf = NULL) {
  text <- format_estimates(table, digits, transf)
  paste(text$ci.lb, "to", text$ci.ub)
}

format_interval <- function(lower, upper, digits, measure = NULL) {
  format_bounds(list(ci.lb = lower, ci.ub = upper), digits, measure$back)
}

# The printed columns of a table of estimates. With a `measure`, they are on its natural scale.
estimate_cells <- function(table, alpha, digits, measure = NULL) {
  is_natural <- !is.null(measure$back)
  text <- format_estimates(table, digits, measure$back)
  cells <- list(
    text$estimate, if (!is_natural) format_number(table$se, digits),
    paste(text$ci.lb, "to", text$ci.ub), format_fixed(table$zval, 2),
    if (!all(is.na(table$ddf))) ifelse(is.na(table$ddf), "", sprintf("%.0f", table$ddf)),
    format_p(table$pval, digits)
  )
  statistic <- c("t", "z")[sort(unique(1 + is.na(table$ddf)))]
  names(cells) <- c(
    if (is_natural) capitalise(measure$name) else "Estimate", "SE",
    paste(format_level(alpha), "CI"), paste(statistic, collapse = "/"), "df", "p"
  )
  cells[lengths(cells) > 0]
}

# Writes labelled rows of text, with the labels to the left and the cells to the right.
write_table <- function(labels, cells) {
  pad <- function(text) strrep(" ", max(nchar(text, "width")) - nchar(text, "width"))
  lines <- paste0(c("", labels), pad(c("", labels)))
  for (i in seq_along(cells)) {
    column <- c(names(cells)[i], cells[[i]])
    lines <- paste0(lines, "  ", pad(column), column)
  }
  writeLines(sub(" +$", "", lines))
}

write_paragraphs <- function(text) {
  for (paragraph in text) {
    writeLines(c("", strwrap(paragraph, 80)))
  }
}

write_notes <- function(notes) {
  write_paragraphs(if (length(notes) > 0) paste("Note:", notes))
}

# An F or chi-square test in words. `df` has the denominator's second, or NA.
format_omnibus <- function(statistic, df, p, digits) {
  df <- sprintf("%.0f", df[!is.na(df)])
  paste0(
    if (length(df) == 2) "F(" else "chi-square(", paste(df, collapse = ", "), ") = ",
    format_fixed(statistic, 2), ", ", format_p(p, digits, "p")
  )
}

format_statistic <- function(statistic, df, p, digits) {
  name <- if (is.na(df)) "z" else sprintf("t(%.0f)", as.double(df))
  paste0(name, " = ", format_fixed(statistic, 2), ", ", format_p(p, digits, "p"))
}

# "0.49 (95% CI 0.33 to 0.73)" for each row of a table of estimates.
format_with_interval <- function(table, alpha, digits, transf = NULL) {
  estimate <- format_estimates(table, digits, transf)$estimate
  paste0(estimate, " (", format_level(alpha), " CI ", format_bounds(table, digits, transf), ")")
}
