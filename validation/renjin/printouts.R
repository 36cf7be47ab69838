# The printouts must be the same, to the letter, in every interpreter.

without_version <- function(report) {
  report$methods <- sub("khpool [0-9.]+$", "khpool VERSION.", report$methods)
  report
}

pooled <- kh_pool(yi, vi, data = trials, slab = paste(author, year))
results <- list(
  summary(pooled),
  kh_pool(yi, vi, mods = cbind(ablat, year), data = trials),
  kh_pool(yi, vi, data = trials[trials$alloc == "systematic", ], method = "EE", level = 90),
  kh_pool(c(1.2, 6.1, -2, 4.5, 9.3, 3) * 1e-4, c(0.4, 9, 5, 1, 20, 3) * 1e-8),
  kh_pool(c(1.2, 6.1, -2) * 1e-20, c(1, 2, 3) * 1e-40, solver = "exact"),
  kh_pool(c(1, NA), c(0.25, 1)),
  kh_subgroups(pooled, alloc),
  kh_egger(pooled),
  kh_permute(pooled, iter = 500, seed = 1),
  without_version(kh_report(pooled)),
  kh_bayes(yi, vi, data = trials),
  kh_bayes(yi, vi, data = trials[1:4, ], model = "normal"),
  kh_reproduce(yi, vi, 0.4894, 0.3301, 0.7257, transf = exp, data = trials),
  kh_reproduce(y, v, 0.9, 0.1, 1.7),
  predict(sloped, c(30, 1960), transf = exp),
  kh_pool(measure = "OR", ai = c(0, 3, 0), bi = 7:9, ci = c(2, 6, 0), di = 6:8, drop00 = TRUE),
  pool_counts(measure = "OR", method = "MH", conventions = "revman"),
  kh_pool(measure = "PFT", xi = xi, ni = ni, data = counts, digits = 3),
  kh_pool(measure = "PR", xi = xi, ni = ni, data = counts),
  inverted,
  without_version(kh_report(inverted, coverage = TRUE)),
  clustered,
  anova(sloped, X = c(1, 30, 1960)),
  kh_heterogeneity(plain),
  kh_leave1out(plain),
  kh_influence(plain),
  kh_blup(plain)
)
printed <- unlist(lapply(results, function(result) c(capture.output(print(result)), "----")))

snapshot <- file.path(root, "validation", "renjin", "printouts.txt")
if (nzchar(Sys.getenv("KHPOOL_ACCEPT_PRINTOUTS"))) {
  writeLines(printed, snapshot)
}
check("printouts (set KHPOOL_ACCEPT_PRINTOUTS=1 to accept a change)", {
  expected <- readLines(snapshot)
  changed <- paste(c("differ", setdiff(printed, expected)), collapse = "\n")
  if (identical(printed, expected)) TRUE else changed
})
