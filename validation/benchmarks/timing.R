# What the R benchmarks share.

draw <- function(size) {
  vi <- runif(size, 0.01, 0.2)
  list(yi = rnorm(size, 0.3, sqrt(vi + 0.05)), vi = vi)
}

# Seconds per call of each function: the median of rounds in which they take turns, after a warm-up.
race <- function(functions, calls = 1, rounds = 5) {
  one_round <- function() {
    mapply(function(f, n) {
      system.time(suppressWarnings(for (i in seq_len(n)) f()))[["elapsed"]] / n
    }, functions, calls)
  }
  one_round()
  apply(matrix(replicate(rounds, one_round()), length(functions)), 1, median)
}

duration <- function(seconds) {
  unit <- findInterval(seconds, c(1e-3, 1)) + 1
  paste(signif(seconds * c(1e6, 1e3, 1)[unit], 3), c("us", "ms", "s")[unit])
}

versus <- function(name, seconds, peer) {
  cat(sprintf(
    "%-38s khpool %9s, %s %9s: %7.1f times faster
", name, duration(seconds[1]), peer,
    duration(seconds[2]), seconds[2] / seconds[1]
  ))
}

alone <- function(name, seconds, remark = "") {
  cat(sprintf("%-38s khpool %9s%s\n", name, duration(seconds), remark))
}

# Runs code in new R sessions, and returns the median of each number that it ends in.
in_new_sessions <- function(code, sessions = 5) {
  script <- tempfile(fileext = ".R")
  writeLines(c(
    "library(khpool)", "set.seed(1)", paste("draw <-", deparse1(draw, "\n")),
    "seconds <- function(code) system.time(suppressWarnings(code))[['elapsed']]",
    paste0("cat(", deparse1(substitute(code), "\n"), ")")
  ), script)
  one <- function() {
    scan(text = system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE), quiet = TRUE)
  }
  apply(do.call(rbind, replicate(sessions, one(), simplify = FALSE)), 2, median)
}
