#' Forest plot
#'
#' Draws each study with its interval and weight, then the fit's own diamond (filled), the
#' conventional one (open) and the prediction interval. Ratios are on a log axis. With moderators,
#' each study has its fitted value as an open diamond instead.
#'
#' Text shrinks to fit the device. For print, allow 7 inches of width, and 1.5 inches of height plus
#' 0.2 for each row. A label that is still too long loses its middle to "...".
#'
#' @param fit,x A result of [kh_pool()].
#' @param by,common.tau2 Subgroups to show, as in [kh_subgroups()].
#' @param xlim The limits of the axis, on the natural scale. Intervals beyond them end in arrows.
#' @param xlab,main The title of the axis, and of the plot.
#' @param digits The least number of decimals.
#' @param ... For `plot()`, arguments of `kh_forest()`.
#' @return Invisibly, a data frame of the rows drawn: `kind`, `label`, and the `estimate`, `ci.lb`
#'   and `ci.ub` on the scale of analysis, with each study's `weight`.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' fit <- kh_pool(yi, vi, data = trials, slab = paste(author, year))
#' kh_forest(fit)
#' kh_forest(fit, by = alloc)
#' @export
kh_forest <- function(fit, by, common.tau2 = FALSE, xlim = NULL, xlab = NULL, main = NULL,
                      digits = 2) {
  check_fit(fit)
  if (fit$k > 1000) {
    kh_stop("`fit` has too many studies for a forest plot: the limit is 1000")
  }
  subgroups <- if (!missing(by)) {
    by <- study_variable("by", fit, match.call(), environment(), parent.frame())
    subgroups_of(fit, by, common.tau2)
  }
  rows <- forest_rows(fit, subgroups)
  measure <- measure_of(fit$measure)
  page <- list(
    measure = measure, limits = forest_limits(rows, xlim, measure), main = main,
    xlab = if (is.null(xlab)) effect_title(measure) else xlab,
    heading = paste0(capitalise(measure$name), " [", format_level(fit$level), " CI]"),
    footer = forest_footer(fit, subgroups), digits = digits
  )
  draw_forest(rows, page)
  invisible(rows)
}

#' @rdname kh_forest
#' @export
plot.kh_fit <- function(x, ...) {
  kh_forest(x, ...)
}

forest_row <- function(kind, label = "", table = list(), weight = NA_real_, fitted = NA_real_) {
  numbers <- lapply(c(estimate = "estimate", ci.lb = "ci.lb", ci.ub = "ci.ub"), function(name) {
    if (is.null(table[[name]])) NA_real_ else table[[name]]
  })
  data.frame(kind, label, numbers, weight, fitted)
}

forest_rows <- function(fit, subgroups) {
  each <- engine_on("studywise", fit)
  studies <- forest_row(
    "study", if (is.character(fit$slab)) fit$slab else paste("Study", fit$slab),
    c(list(estimate = fit$yi), each), each$weights, if (is_plain(fit)) NA_real_ else each$fitted
  )
  rows <- rbind(
    if (is.null(subgroups)) studies else subgroup_rows(studies, subgroups),
    if (is_plain(fit)) pooled_rows(fit, !is.null(subgroups))
  )
  rownames(rows) <- NULL
  rows
}

pooled_rows <- function(fit, needs_heading) {
  rbind(
    forest_row("gap"),
    if (needs_heading) forest_row("heading", "All studies"),
    forest_row("pooled", test_label(fit$test), estimates_of(fit)),
    if (has_other(fit)) forest_row("other", other_label(fit), estimates_of(fit, other = TRUE)),
    if (!is.na(fit$pi.lb) && fit$k > 1) {
      forest_row("prediction", "Prediction interval", list(ci.lb = fit$pi.lb, ci.ub = fit$pi.ub))
    }
  )
}

subgroup_rows <- function(studies, subgroups) {
  blocks <- lapply(seq_len(nrow(subgroups$groups)), function(g) {
    group <- subgroups$groups[g, ]
    conventional <- list(estimate = group$estimate, ci.lb = group$z.ci.lb, ci.ub = group$z.ci.ub)
    rbind(
      if (g > 1) forest_row("gap"),
      forest_row("heading", paste0(group$group, if (group$single) " (one study only)")),
      studies[which(subgroups$membership == g), ],
      if (!is.na(group$ddf)) forest_row("pooled", test_label(subgroups$settings$test), group),
      forest_row("other", test_label("z"), conventional)
    )
  })
  unassigned <- studies[is.na(subgroups$membership), ]
  if (nrow(unassigned) > 0) {
    blocks <- c(blocks, list(forest_row("gap"), forest_row("heading", "No subgroup"), unassigned))
  }
  do.call(rbind, blocks)
}

forest_limits <- function(rows, xlim, measure) {
  if (is.null(xlim)) {
    return(padded_range(rows$ci.lb, rows$ci.ub, rows$fitted, if (measure$name != "proportion") 0))
  }
  limits <- as_numbers(xlim, "xlim")
  limits <- if (is.null(measure$forth)) limits else suppressWarnings(measure$forth(limits))
  if (length(limits) != 2 || !all(is.finite(limits)) || limits[1] >= limits[2]) {
    kh_stop("`xlim` must be two increasing values that the ", measure$name, " can take")
  }
  limits
}

# Lines of plotmath, which draws Greek letters and squares on every device.
forest_footer <- function(fit, subgroups) {
  test <- subgroups$test
  heterogeneity <- sub("tau^2", "\" * tau^2 * \"", heterogeneity_line(fit, 3), fixed = TRUE)
  heterogeneity <- sub("I^2", "\" * italic(I)^2 * \"", heterogeneity, fixed = TRUE)
  c(
    if (fit$k > 1) list(parse(text = paste0("\"", heterogeneity, "\""))[[1]]),
    if (!is_plain(fit)) list("Open diamonds: fitted values"),
    if (!is.null(test)) {
      list(paste0(
        "Subgroup differences (",
        if (subgroups$common.tau2) "common between-study variance" else "separate fits",
        "): ", format_omnibus(test$statistic, c(test$df, test$ddf), test$pval, 3)
      ))
    }
  )
}
