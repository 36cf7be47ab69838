#' Subgroup analysis
#'
#' Pools each subgroup with the fit's settings, sets the conventional interval beside it, and tests
#' whether the subgroups differ.
#'
#' There are two ways to do this, and their intervals differ:
#'
#' * Separate fits give each subgroup its own tau^2, Knapp-Hartung factor and degrees of freedom.
#'   Differences are tested by a chi-square Q across the subgroups' estimates and standard errors,
#'   which rejects too often when subgroups are small. A subgroup of one study gets its own z
#'   interval.
#' * With `common.tau2 = TRUE`, one meta-regression shares all three between the subgroups, and
#'   gives an F test. That is steadier with small subgroups, if their heterogeneity is alike.
#'
#' @param fit A result of [kh_pool()] without moderators.
#' @param by The subgroup of each study, looked up in the fit's `data` first. Studies for which it
#'   is missing are dropped, with a warning.
#' @param common.tau2 Whether the subgroups share tau^2.
#' @return A list of class `kh_subgroups`:
#' \describe{
#'   \item{groups}{A row for each subgroup: `group`, `k`, `estimate`, `se`, `zval`, `ddf`, `pval`,
#'     `ci.lb`, `ci.ub`, `tau2`, `I2`, the conventional `z.ci.lb` and `z.ci.ub`, and `single`, which
#'     flags a subgroup of one study.}
#'   \item{test}{The test of differences: `statistic`, `df`, `ddf` (`NA` for chi-square), `pval`.}
#'   \item{common.tau2}{Which way was used.}
#' }
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' fit <- kh_pool(yi, vi, data = trials)
#' kh_subgroups(fit, alloc)
#' kh_subgroups(fit, alloc, common.tau2 = TRUE)
#' @export
kh_subgroups <- function(fit, by, common.tau2 = FALSE) {
  check_fit(fit)
  by <- study_variable("by", fit, match.call(), environment(), parent.frame())
  subgroups_of(fit, by, common.tau2)
}

subgroups_of <- function(fit, by, common) {
  check_flag(common, "common.tau2")
  notes <- character()
  if (anyNA(by)) {
    if (all(is.na(by))) {
      kh_stop("`by` is missing for every study")
    }
    notes <- kh_warn("missing", "Dropped for a missing `by`", at = which(is.na(by)), studies = fit)
  }
  groups <- group_names(by)
  membership <- match(as.character(by), groups)
  known <- which(!is.na(membership))
  reply <- engine_on(
    "subgroups", select_studies(fit, known),
    group = membership[known], common = common
  )
  if (!common && !is.null(reply[["notice"]])) {
    reply$notice <- paste0("Subgroup ", groups[reply$notice.group], ": ", reply$notice)
    reply$notice.studies[] <- ""
  }
  table <- c(
    list(group = groups, k = as.integer(reply$k)),
    reply[c(estimate_columns, "tau2", "I2", "z.ci.lb", "z.ci.ub")], list(single = reply$k == 1)
  )
  structure(
    list(
      groups = as_table(table),
      test = list(statistic = reply$QM, df = reply$QMdf[1], ddf = reply$QMdf[2], pval = reply$QMp),
      common.tau2 = common, membership = membership,
      settings = fit[c("method", "tau2.fix", "test", "level", "measure")],
      notes = c(notes, warn_notices(reply, select_studies(fit, known)))
    ),
    class = "kh_subgroups"
  )
}

# A factor keeps its order. Text is sorted the same way in every locale.
group_names <- function(by) {
  values <- unique(by[!is.na(by)])
  key <- if (is.character(values)) tolower(values) else values
  unique(as.character(values[order(key, method = "radix")]))
}

#' @export
print.kh_subgroups <- function(x, digits = 4, ...) {
  groups <- x$groups
  measure <- measure_of(x$settings$measure)
  is_estimated <- !x$settings$tau2.fix && !is_equal_effects(x$settings$method)
  way <- paste0(
    if (x$common.tau2) "one meta-regression" else "separate fits",
    if (is_estimated) c(", each with its own tau^2", " with a common tau^2")[1 + x$common.tau2]
  )
  writeLines(c(paste0("Subgroups from ", way, "; test: ", test_label(x$settings$test)), ""))
  cells <- estimate_cells(groups, x$settings$level, digits, measure)
  write_table(paste0(groups$group, ifelse(groups$single, " *", "")), c(
    list(k = as.character(groups$k)), cells[!names(cells) %in% c("SE", "t", "z", "t/z")],
    list(
      `Conventional CI` = format_interval(groups$z.ci.lb, groups$z.ci.ub, digits, measure),
      `tau^2` = format_number(groups$tau2, digits)
    )
  ))
  test <- x$test
  writeLines(c(
    if (any(groups$single)) "* One study only.", "",
    paste(
      "Test for differences:",
      format_omnibus(test$statistic, c(test$df, test$ddf), test$pval, digits)
    )
  ))
  caution <- "With small subgroups this test rejects too often; see common.tau2 = TRUE."
  write_notes(c(if (is_estimated && !x$common.tau2) caution, x$notes))
  invisible(x)
}
