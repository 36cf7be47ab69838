# R's own tail probabilities, at points that reach from p = 0.99 down to p = 1e-300.

tail_kind <- function() {
  df <- c(1, 2, 3, 5, 12, 30, 199, 5000, 999999)
  list(
    notes = c(call = "2 * pt(-x, df), qt(), and the upper tails of pf(x, df1, df), pchisq(x, df)"),
    plan = rbind(
      plan("", "t", "", paste0("df=", c(df, Inf))),
      plan("", "F", "", paste0("df=", df, ";df1=", rep(c(1, 2, 7), each = length(df)))),
      plan("", "chisq", "", paste0("df=", df))
    ),
    run = function(row, set) tail_fields(row$method, evaluate_options(row$options, list()))
  )
}

tail_fields <- function(distribution, settings) {
  df <- settings[["df"]]
  tail <- switch(distribution,
    t = function(x) 2 * stats::pt(-x, df),
    "F" = function(x) stats::pf(x, settings$df1, df, lower.tail = FALSE),
    chisq = function(x) stats::pchisq(x, df, lower.tail = FALSE)
  )
  targets <- c(0.99, 0.5, 0.05, 10^-c(3, 6, 12, 25, 50, 100, 200, 300))
  x <- vapply(targets[targets > tail(1e300)], function(p) {
    exp(stats::uniroot(function(u) max(-1e3, log(tail(exp(u)) / p)), c(-20, 691), tol = 1e-12)$root)
  }, 0)
  x <- signif(x, 7)
  levels <- c(0.5, 0.9, 0.95, 0.99, 0.9999)
  list(
    x = x, pval = tail(x), level = levels,
    critical = if (distribution == "t") stats::qt((1 - levels) / 2, df, lower.tail = FALSE) else NA
  )
}
