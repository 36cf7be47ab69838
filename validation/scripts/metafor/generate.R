# Stores what the installed metafor gives: Rscript generate.R PROJECT_ROOT OUTPUT_DIRECTORY

arguments <- commandArgs(trailingOnly = TRUE)
stopifnot(length(arguments) == 2)
scripts <- file.path(arguments[1], "validation", "scripts", "metafor")
output <- arguments[2]
dir.create(output, recursive = TRUE, showWarnings = FALSE)

suppressPackageStartupMessages(library(metafor))
for (script in c("published.R", "simulated.R", "cases.R", "tails.R", "write.R")) {
  source(file.path(scripts, script))
}

genqm_note <- "tail probabilities from the CompQuadForm package"
if (!requireNamespace("CompQuadForm", quietly = TRUE)) {
  genqm_note <- "tail probabilities from the stand-in for CompQuadForm beside the generator"
  utils::install.packages(
    file.path(scripts, "CompQuadForm"),
    lib = tempdir(), repos = NULL, type = "source", quiet = TRUE
  )
  .libPaths(c(tempdir(), .libPaths()))
  stopifnot(requireNamespace("CompQuadForm", quietly = TRUE))
}

hard_fits <- file.path(arguments[1], "java-core", "src", "test", "resources", "hard-fits.csv")
fitted_sets <- c(
  published_sets(), regression_sets(), grid_sets(), hard_sets(hard_fits), awkward_sets()
)
sets <- c(fitted_sets, raw_sets())
write_datasets(sets, file.path(output, "datasets.csv"))

cores <- if (.Platform$OS.type == "unix") parallel::detectCores() else 1
kinds <- c(case_kinds(fitted_sets), list(tails = tail_kind()))
for (name in names(kinds)) {
  kind <- kinds[[name]]
  message(name, ": ", nrow(kind$plan), " calls")
  results <- parallel::mclapply(seq_len(nrow(kind$plan)), function(i) {
    row <- as.list(kind$plan[i, ])
    tryCatch(
      suppressWarnings(kind$run(row, sets[[row$dataset]])),
      error = function(e) gsub("\\s+", " ", conditionMessage(e))
    )
  }, mc.cores = cores)
  notes <- c(kind$notes, GENQM = if (name == "fits") genqm_note)
  write_cases(kind$plan, results, file.path(output, paste0(name, ".csv")), notes)
}
