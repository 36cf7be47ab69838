# Times khpool beside its peers, in one session and with default settings.

library(khpool)
suppressPackageStartupMessages(library(metafor))
script <- sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "baseline.R"))
set.seed(1)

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

versus <- function(name, seconds, peer, target) {
  ratio <- seconds[2] / seconds[1]
  cat(sprintf(
    "%-34s khpool %9s, %s %9s: %7.1f times faster (target %s: %s)\n", name, duration(seconds[1]),
    peer, duration(seconds[2]), ratio, target, if (ratio >= target) "met" else "MISSED"
  ))
}

alone <- function(name, seconds, remark = "") {
  cat(sprintf("%-34s khpool %9s%s\n", name, duration(seconds), remark))
}

one_fit <- function(k, calls, rounds, target) {
  yi <- (studies <- draw(k))$yi
  vi <- studies$vi
  seconds <- race(
    list(function() kh_pool(yi, vi), function() rma(yi, vi, test = "knha")), calls, rounds
  )
  versus(paste0("kh_pool, k = ", k), seconds, "rma", target)
}
one_fit(10, c(10000, 200), 11, 25)
one_fit(1000, c(2000, 1), 3, 2000)

groups <- 200000
studies <- draw(10 * groups)
by <- rep(seq_len(groups), each = 10)
baseline <- function() vectorised_reml(studies$yi, studies$vi, 10)
first <- system.time(batch <- suppressWarnings(kh_batch(yi, vi, by, studies)))[["elapsed"]]
stopifnot(median(abs(batch$ci.ub - baseline()$ci.ub)) < 1e-8)
seconds <- race(list(function() kh_batch(yi, vi, by, studies), baseline), rounds = 9)
versus("kh_batch, 200,000 groups of 10", seconds, "base R", 5)
alone("  the first call, before the JIT", first)
keys <- list(
  "named by text" = function() paste0("gene", by),
  "numbered, interleaved" = function() rep(seq_len(groups), 10),
  "named by text, in random order" = function() sample(paste0("gene", by))
)
for (kind in names(keys)) {
  key <- keys[[kind]]()
  alone(paste(" ", kind), race(list(function() kh_batch(yi, vi, key, studies))))
}

heap <- rJava::.jcall(
  rJava::.jcall("java/lang/Runtime", "Ljava/lang/Runtime;", "getRuntime"), "J", "maxMemory"
)
in_heap <- sprintf(", in a Java heap of %.0f MB", heap / 2^20)
for (size in c(1e5, 1e6)) {
  label <- format(size, big.mark = ",", scientific = FALSE)
  studies <- draw(size)
  alone(
    paste("kh_pool, k =", label),
    race(list(function() kh_pool(yi, vi, data = studies)), rounds = 3), in_heap
  )
  studies <- draw(10 * size)
  by <- rep(seq_len(size), each = 10)
  alone(
    paste("kh_batch,", label, "groups of 10"),
    race(list(function() kh_batch(yi, vi, by, studies)), rounds = 3), in_heap
  )
}

trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
for (model in c("hksj", "t_approx")) {
  bayes <- function() kh_bayes(trials$yi, trials$vi, model = model)
  first <- system.time(posterior <- bayes())[["elapsed"]]
  remark <- sprintf(
    " (first call %s), integration error %.1e sd", duration(first), posterior$integration.error
  )
  alone(paste0("kh_bayes on BCG, ", model), race(list(bayes), 5), remark)
}

new_session <- function(package, fit) {
  code <- paste0(
    "library(", package, "); fit <- ", fit, "(c(0.1, 0.9, 0.4), c(0.02, 0.05, 0.04), test = 'knha')"
  )
  rscript <- file.path(R.home("bin"), "Rscript")
  function() stopifnot(system2(rscript, c("-e", shQuote(code)), stderr = FALSE) == 0)
}
seconds <- race(list(new_session("khpool", "kh_pool"), new_session("metafor", "rma")))
versus("R, library() and a first fit", seconds, "metafor", 1)
