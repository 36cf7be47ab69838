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
  given <- given_arguments(c("yi", "vi", "sei", "by"), data)
  settings <- as_settings(method, if (!missing(test)) test, level, NULL, solver)
  yi <- as_numbers(given$yi, "yi")
  vi <- as_numbers(given[[spread_name(given)]], spread_name(given), length(yi))
  if (!is.null(given$sei)) {
    vi <- signed_squares(vi)
  }
  groups <- find_groups(given$by, length(yi))
  columns <- c(list(group = unname(given$by[groups$leaders])), fit_groups(settings, yi, vi, groups))
  table <- as_table(lapply(columns, pick, sorting_order(groups$leaders)))
  warn_statuses(table$status, table$group, "groups")
  table
}

# The most studies to have in Java at once. Each may need 128 bytes while it is fitted.
piece_size <- function() {
  min(4e6, engine("limits")$heap / 128)
}

# The last group of each piece. A piece exceeds `most` only for the sake of a very large group.
piece_ends <- function(sizes, most = piece_size()) {
  limit <- engine("limits")$studies
  if (max(sizes) > limit) {
    kh_stop("`by` has a group of more studies than the limit of ", format_plain(limit))
  }
  # Pieces are cut where the running total passes a multiple of the budget, so one may overshoot by
  # a whole group: leave room for the largest. A group's results take the memory of five studies.
  budget <- max(most - max(sizes), most / 8)
  counts <- tabulate(ceiling(cumsum(sizes + 5) / budget))
  cumsum(counts[counts > 0L])
}

fit_groups <- function(settings, yi, vi, groups) {
  sizes <- groups$sizes
  lasts <- piece_ends(sizes)
  progress <- new_progress()
  on.exit(progress$close())
  fit_piece <- function(effects, variances, sizes, before) {
    show <- function(share) progress$show((before + share * length(effects)) / length(yi))
    show(0)
    outcome_columns(engine_job(
      "batch",
      yi = effects, vi = variances, sizes = sizes, .with = settings_arguments(settings),
      .progress = list(show = show)
    ))
  }
  if (length(lasts) == 1) {
    return(fit_piece(pick(yi, groups$order), pick(vi, groups$order), sizes, 0))
  }
  ends <- cumsum(sizes)
  pieces <- Map(function(first, last) {
    before <- ends[first] - sizes[first]
    rows <- (before + 1L):ends[last]
    if (!is.null(groups$order)) {
      rows <- groups$order[rows]
    }
    fit_piece(yi[rows], vi[rows], sizes[first:last], before)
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
