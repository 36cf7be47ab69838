#' Find out how a paper got its numbers
#'
#' Pools the studies with every estimator and test, and sets each result against the reported
#' estimate and interval. It also tries the classic slip of standard errors entered as variances,
#' and the reverse.
#'
#' A match shows that an analysis could have given the numbers, not that it did. If the studies'
#' own numbers were rounded, the right analysis may come close without matching.
#'
#' @inheritParams kh_pool
#' @param yi The effects, on the scale of analysis: log ratios, not ratios.
#' @param estimate,ci.lb,ci.ub The reported estimate and confidence interval.
#' @param digits The decimals to which they were rounded: one number, or one for each. By default,
#'   the most that any of the three has; give it if all three end in zero.
#' @param transf The function that leads from the scale of `yi` to the reported one, such as `exp`.
#' @param level The confidence level of the reported interval.
#' @return A data frame of class `kh_reproduction`, matches and then the closest first: `method`,
#'   `test`, `estimate`, `ci.lb`, `ci.ub`, whether it `matches`, the `input` that was entered as the
#'   variances, the `solver`, and the largest `distance` from a reported number.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' kh_reproduce(yi, vi, 0.49, 0.33, 0.73, transf = exp, data = trials)
#' @export
kh_reproduce <- function(yi, vi, estimate, ci.lb, ci.ub, digits = NULL, transf = NULL, sei, data,
                         level = 95, ...) {
  refuse_unknown(...)
  if (missing(estimate) || missing(ci.lb) || missing(ci.ub)) {
    kh_stop("Give the reported `estimate`, `ci.lb` and `ci.ub`")
  }
  reported <- c(
    check_number(estimate, "estimate"), check_number(ci.lb, "ci.lb"), check_number(ci.ub, "ci.ub")
  )
  digits <- reported_digits(digits, reported)
  data <- if (!missing(data)) as_data(data)
  given <- look_up(c("yi", "vi", "sei"), match.call(), data, environment(), parent.frame())
  studies <- assemble_plain_studies(given, data)
  inputs <- list(yi = studies$yi, vi = studies$vi, level = 1 - as_alpha(level))
  values <- engine("candidates", .with = inputs, .studies = studies)$values
  if (!is.null(transf)) {
    values <- as_transformation(transf)(values)
  }
  reply <- engine(
    "reproduce",
    transformed = values, reported = reported, digits = digits, .with = inputs, .studies = studies
  )
  reply$matches <- reply$matches == 1
  columns <- c(
    "method", "test", "estimate", "ci.lb", "ci.ub", "matches", "input", "solver", "distance"
  )
  structure(as_table(reply[columns]), class = c("kh_reproduction", "data.frame"), digits = digits)
}

reported_digits <- function(digits, reported) {
  if (is.null(digits)) {
    is_enough <- function(n) all(abs(reported - round(reported, n)) <= 1e-13 * abs(reported))
    digits <- c(Filter(is_enough, 0:12), 12)[1]
  }
  if (!length(digits) %in% c(1, 3)) {
    kh_stop("`digits` must be one number, or three")
  }
  rep_len(vapply(digits, check_count, 0, "digits", 0, 15), 3)
}

# A part of the table no longer supports a verdict, so it is a plain data frame.
#' @export
`[.kh_reproduction` <- function(x, ...) {
  part <- NextMethod()
  if (is.data.frame(part)) structure(part, class = "data.frame") else part
}

#' @export
print.kh_reproduction <- function(x, ...) {
  as_given <- x$matches & x$input == "as given"
  matching <- if (any(as_given)) as_given else x$matches
  writeLines(c(strwrap(if (any(as_given)) {
    "These analyses give the reported numbers:"
  } else if (any(matching)) {
    paste0(
      "No analysis of the studies as given reproduces the reported numbers, but these do, with ",
      paste(unique(x$input[matching]), collapse = ", or with "), ":"
    )
  } else {
    "None of the analyses gives the reported numbers. The nearest are:"
  }, 80), ""))
  shown <- x[if (any(matching)) matching else which(x$input == "as given")[1:10], ]
  digits <- max(attr(x, "digits")) + 2
  method <- paste0(shown$method, ifelse(shown$solver == "exact", " (exact)", ""))
  cells <- list(
    Estimate = format_estimates(shown, digits)$estimate, CI = format_bounds(shown, digits),
    Input = if (any(shown$input != "as given")) shown$input
  )
  # Tests that coincide for these studies share a row.
  key <- paste(method, shown$input, cells$CI)
  first <- !duplicated(key)
  tests <- vapply(key[first], function(one) paste(shown$test[key == one], collapse = ", "), "")
  write_table(paste0(method[first], ": ", tests), lapply(cells[lengths(cells) > 0], `[`, first))
  invisible(x)
}
