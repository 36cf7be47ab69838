#' One meta-analysis for each group
#'
#' Pools many groups of studies, such as genes, outcomes or reviews, on all cores. Each row equals
#' [kh_pool()] on that group. A group that cannot be fitted does not stop the others.
#'
#' The work goes to Java in pieces, so only R's own memory limits the number of groups. One group
#' may have up to 2,000,000 studies. A long run shows its progress, and can be interrupted.
#'
#' @inheritParams kh_pool
#' @param yi The effects.
#' @param by The group of each study. Groups may differ in size, and need not be sorted.
#' @param method The estimator of tau^2, as in [kh_pool()], except those that need weights.
#' @param test The kind of inference, as in [kh_pool()].
#' @return A data frame with a row for each `group`, in order of first appearance: `k`, `estimate`,
#'   `se`, `pval`, `ci.lb`, `ci.ub`, `tau2`, `I2` and `status`.
#'
#'   `status` is `"ok"`; or the kinds of warning that [kh_pool()] would give, such as `"inexact"`
#'   (see [khpool-package]); or `"error: "` and the reason, in which case the results are `NA`. One
#'   warning sums up the rows that are not `"ok"`.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' kh_batch(yi, vi, by = alloc, data = trials)
#' @export
kh_batch <- function(yi, vi, by, data, method = "REML", test = "knha", sei, level = 95,
                     solver = "metafor", ...) {
  refuse_unknown(...)
  data <- if (!missing(data)) as_data(data)
  given <- look_up(c("yi", "vi", "sei", "by"), match.call(), data, environment(), parent.frame())
  settings <- as_settings(method, if (!missing(test)) test, level, NULL, solver)
  yi <- as_numbers(given$yi, "yi")
  vi <- as_numbers(given[[spread_name(given)]], spread_name(given), length(yi))
  if (!is.null(given$sei)) {
    vi <- signed_squares(vi)
  }
  groups <- find_groups(given$by, length(yi))
  table <- as_table(c(list(group = groups$values), fit_groups(settings, yi, vi, groups)))
  warn_statuses(table$status, table$group, "groups")
  table
}

find_groups <- function(by, size) {
  if (is.null(by) || !is.atomic(by) || size == 0) {
    kh_stop("`by` must be a vector with the group of each study, and there must be a study")
  }
  key <- check_length(as.vector(unclass(by)), "by", size)
  if (anyNA(by)) {
    kh_stop("`by` is missing", at = which(is.na(by)))
  }
  if (are_sorted_numbers(key)) count_runs(by, key) else match_groups(by, key)
}

are_sorted_numbers <- function(key) {
  is.integer(key) && key[1] >= 1L && key[length(key)] <= length(key) && !is.unsorted(key)
}

# Sorted group numbers can be counted without hashing.
count_runs <- function(by, key) {
  sizes <- tabulate(key)
  sizes <- sizes[sizes > 0L]
  list(values = unname(by[cumsum(sizes)]), sizes = sizes)
}

match_groups <- function(by, key) {
  # For each study, the first of its group; so this also sorts groups by first appearance.
  first <- match(key, key)
  sizes <- tabulate(first)
  leaders <- which(sizes > 0L)
  list(
    values = unname(by[leaders]), sizes = sizes[leaders],
    order = if (is.unsorted(first)) order(first, method = "radix")
  )
}

# Studies go to Java about this many at a time, which keeps its heap small.
piece_size <- 500000

fit_groups <- function(settings, yi, vi, groups) {
  if (max(groups$sizes) > 2e6) {
    kh_stop("`by` has a group of more studies than the limit of 2000000")
  }
  ends <- cumsum(groups$sizes)
  # A group costs about as much memory as five studies.
  lasts <- which(c(diff(floor((ends + 5 * seq_along(ends)) / piece_size)) > 0, TRUE))
  progress <- new_progress()
  on.exit(progress$close())
  pieces <- Map(function(first, last) {
    before <- ends[first] - groups$sizes[first]
    rows <- (before + 1L):ends[last]
    if (!is.null(groups$order)) {
      rows <- groups$order[rows]
    }
    show <- function(share) progress$show((before + share * length(rows)) / length(yi))
    show(0)
    outcome_columns(engine_job(
      c("batch", settings$method, settings$test, settings$solver.asked),
      c(settings_vectors(settings), list(yi[rows], vi[rows], groups$sizes[first:last])),
      progress = list(show = show)
    ))
  }, c(1L, lasts[-length(lasts)] + 1L), lasts)
  do.call(Map, c(list(c), pieces))
}

outcome_columns <- function(reply) {
  c(
    list(k = as.integer(reply$k)),
    reply[c("estimate", "se", "pval", "ci.lb", "ci.ub", "tau2", "I2")],
    list(status = reply$statuses[reply$status])
  )
}

warn_statuses <- function(status, labels, what) {
  flagged <- which(status != "ok")
  if (length(flagged) > 0) {
    kinds <- unique(status[flagged])
    examples <- vapply(kinds, function(kind) {
      list_some(as.character(labels[flagged[status[flagged] == kind]]), 3)
    }, "")
    kh_warn(
      "status", length(flagged), " of ", length(status), " ", what, " need a look; see `status`: ",
      paste0(kinds, " (", examples, ")", collapse = "; ")
    )
  }
}
