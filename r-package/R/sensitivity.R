#' Leave-one-out and cumulative meta-analysis
#'
#' `kh_leave1out()` refits without each study in turn. `kh_cumulative()` adds the studies one at a
#' time; its first row is the first study's own z interval. Both use the fit's settings, and report
#' on the scale of analysis.
#'
#' @param fit A result of [kh_pool()] without moderators.
#' @param order A variable to sort the studies by, such as their year, looked up in the fit's `data`
#'   first. Ties, and by default all studies, keep their order.
#' @return A data frame with a row for each `study` left out or added: `k`, `estimate`, `se`,
#'   `pval`, `ci.lb`, `ci.ub`, `tau2`, `I2`, `QE`, `QEp`, and a `status` as in [kh_batch()].
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' fit <- kh_pool(yi, vi, data = trials, slab = paste(author, year))
#' kh_leave1out(fit)
#' kh_cumulative(fit, year)
#' @export
kh_leave1out <- function(fit) {
  check_fit(fit)
  table <- refit_table(engine_job_on("leave1out", fit), fit$slab)
  warn_statuses(table$status, table$study, "refits")
  table
}

#' @rdname kh_leave1out
#' @export
kh_cumulative <- function(fit, order) {
  check_fit(fit)
  rows <- seq_len(fit$k)
  if (!missing(order)) {
    key <- study_variable("order", fit, match.call(), environment(), parent.frame())
    if (anyNA(key)) {
      kh_stop("`order` is missing", at = which(is.na(key)), studies = fit)
    }
    rows <- base::order(key, method = "radix")
  }
  table <- refit_table(engine_job_on("cumulative", fit, order = rows), fit$slab[rows])
  # The first row is a single study by design.
  warn_statuses(sub("^single_study$", "ok", table$status), table$study, "refits")
  table
}

refit_table <- function(reply, labels) {
  columns <- outcome_columns(reply)
  as_table(c(
    list(study = as.character(labels)), columns[names(columns) != "status"],
    reply[c("QE", "QEp")], columns["status"]
  ))
}
