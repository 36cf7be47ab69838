# Stores what the R package meta gives with RevMan 5's settings, for the package's tests:
#   Rscript revman.R r-package/tests/testthat
# The studies are those of stata-data.csv, and for counts also three sets made from them.

suppressMessages(library(meta))
settings.meta("RevMan5")
folder <- commandArgs(trailingOnly = TRUE)
studies <- read.csv(file.path(folder, "stata-data.csv"), comment.char = "#")
sets <- list(
  all = studies, sparse = transform(studies, ai = ai %/% 10, ci = ci %/% 10),
  no_zeros = studies[-3, ],
  common = transform(studies, ai = n1i - ai %/% 10, ci = n2i - ci %/% 10)
)

rows_of <- function(fit, set, measure, methods) {
  model <- function(name) {
    weights <- fit[[paste0("w.", name)]]
    c(
      estimate = fit[[paste0("TE.", name)]], se = fit[[paste0("seTE.", name)]],
      tau2 = if (name == "random") fit$tau2 else 0, QE = fit$Q, I2 = 100 * fit$I2,
      weight = 100 * weights[2] / sum(weights)
    )
  }
  values <- t(vapply(names(methods), model, double(6)))
  data.frame(set, measure, method = unname(methods), values, row.names = NULL)
}

methods <- list(
  MH = c(common = "MH", random = "DLMH"), Inverse = c(common = "EE", random = "DL"),
  Peto = c(common = "Peto")
)
cases <- expand.grid(
  measure = c("OR", "RR", "RD"), method = names(methods), set = names(sets),
  stringsAsFactors = FALSE
)
cases <- subset(cases, method != "Peto" | measure == "OR")
# In two places meta is no witness: it corrects the estimate, where RevMan corrects its variance.
cases <- subset(cases, !(method == "MH" & measure == "RD" & set != "no_zeros"))
cases <- subset(cases, !(measure == "RR" & set == "common"))
results <- do.call(rbind, Map(function(measure, method, set) {
  counts <- sets[[set]]
  fit <- metabin(counts$ai, counts$n1i, counts$ci, counts$n2i, sm = measure, method = method)
  rows_of(fit, set, measure, methods[[method]])
}, cases$measure, cases$method, cases$set))
for (measure in c("MD", "SMD")) {
  fit <- metacont(n1i, m1i, sd1i, n2i, m2i, sd2i, data = studies, sm = measure)
  results <- rbind(results, rows_of(fit, "all", measure, methods$Inverse))
}

file <- file(file.path(folder, "meta-revman.csv"), "w")
writeLines(paste0(
  "# By meta ", packageVersion("meta"), " with settings.meta(\"RevMan5\"), through ",
  "validation/scripts/meta/revman.R. The weight is the second study's, in percent."
), file)
write.csv(results, file, row.names = FALSE, quote = FALSE)
close(file)
