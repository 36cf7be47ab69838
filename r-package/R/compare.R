#' Compare the conventional test with Knapp-Hartung
#'
#' Sets the conventional z test beside Knapp-Hartung and its variants, all at the fit's tau^2, and
#' advises which to use.
#'
#' Knapp-Hartung is recommended for under 20 studies or I^2 over 50%. It is worth considering for 20
#' to 39 studies or I^2 from 25 to 50%, and otherwise makes little difference. These thresholds are
#' rules of thumb: [kh_simulate()] shows the real coverage for your studies.
#'
#' @param fit A result of [kh_pool()], of at least two studies.
#' @return A list of class `kh_comparison`:
#' \describe{
#'   \item{table}{A row for each `test` (and `term`, with moderators): `estimate`, `se`, `zval`,
#'     `ddf`, `pval`, `ci.lb`, `ci.ub` and the `critical` value.}
#'   \item{width.change}{How much wider Knapp-Hartung is than z, in percent; negative if narrower.}
#'   \item{significance.changed}{Whether only one of those two intervals excludes zero.}
#'   \item{q}{The Knapp-Hartung factor.}
#'   \item{advice}{The advice and its reason.}
#' }
#' @examples
#' kh_compare(kh_pool(c(0.1, 0.9, 0.4, 0.7), c(0.02, 0.05, 0.04, 0.1)))
#' @export
kh_compare <- function(fit) {
  check_fit(fit)
  reply <- engine_on("compare", fit)
  terms <- if (!is_plain(fit)) list(term = rownames(fit$b)[reply$coefficient])
  structure(
    list(
      table = as_table(c(reply["test"], terms, reply[c(estimate_columns, "critical")])),
      width.change = reply$width.change,
      significance.changed = reply$significance.changed == 1,
      q = reply$q, advice = reply$advice, level = fit$level,
      measure = if (is_plain(fit)) fit$measure else "GEN"
    ),
    class = "kh_comparison"
  )
}

#' @export
print.kh_comparison <- function(x, digits = 4, ...) {
  table <- x$table
  cells <- list(
    SE = format_number(table$se, digits), Critical = format_fixed(table$critical, 3),
    df = ifelse(is.na(table$ddf), "", sprintf("%.0f", table$ddf)),
    format_interval(table$ci.lb, table$ci.ub, digits, measure_of(x$measure)),
    p = format_p(table$pval, digits)
  )
  names(cells)[4] <- paste(format_level(x$level), "CI")
  labels <- test_label(table$test)
  rows <- order(match(c(table$term, labels)[seq_along(labels)], c(table$term, labels)))
  write_table(trimws(paste(table$term, labels))[rows], lapply(cells, function(cell) cell[rows]))
  write_paragraphs(c(
    paste0(
      "The Knapp-Hartung interval is ", describe_width_change(x),
      " than the conventional one, and ",
      "significance ", if (x$significance.changed) "changes." else "does not change."
    ),
    x$advice
  ))
  invisible(x)
}

describe_width_change <- function(comparison) {
  change <- comparison$width.change
  paste0(format_fixed(abs(change), 1), "% ", if (change < 0) "narrower" else "wider")
}
