# Recomputes the study weights of Cochrane analyses from their raw data, under RevMan's conventions:
#   ./khpool r validation/scripts/cochrane-weights.R FOLDER [RESULTS.csv]
# FOLDER is `data` of the public R package Pairwise70. Its rows hold RevMan's weight and effect for
# each study but not the analysis's settings, so each of RevMan's settings is tried in turn.

library(khpool)
arguments <- commandArgs(trailingOnly = TRUE)
tolerance <- 1e-4 # In percentage points.

quiet <- function(code) tryCatch(suppressWarnings(code), kh_error = function(e) NULL)

effects_of <- function(rows, measure) {
  sizes <- list(n1i = rows$Experimental.N, n2i = rows$Control.N)
  columns <- switch(measure,
    GIV = list(yi = rows$GIV.Mean, sei = ifelse(rows$GIV.SE > 0, rows$GIV.SE, NA)),
    OE = list(yi = rows$O.E / rows$Variance, vi = ifelse(rows$Variance > 0, 1 / rows$Variance, NA)),
    RR_NON_EVENTS = c(sizes, list(
      ai = sizes$n1i - rows$Experimental.cases, ci = sizes$n2i - rows$Control.cases
    )),
    MD = ,
    SMD = c(sizes, list(
      m1i = rows$Experimental.mean, sd1i = rows$Experimental.SD, m2i = rows$Control.mean,
      sd2i = rows$Control.SD
    )),
    c(sizes, list(ai = rows$Experimental.cases, ci = rows$Control.cases))
  )
  if (!any(vapply(columns, function(column) all(is.na(column)), NA))) {
    code <- if (measure %in% c("GIV", "OE")) "GEN" else sub("_.*", "", measure)
    quiet(do.call(kh_escalc, c(code, columns, conventions = "revman")))
  }
}

gives_effects <- function(effects, rows) {
  weighted <- rows$Weight > 0
  is_near <- function(x) isTRUE(all((abs(x - rows$Mean) <= 1e-4 * pmax(1, abs(x)))[weighted]))
  is_near(as.numeric(effects$yi)) || is_near(exp(effects$yi))
}

# Where an analysis has no total, the weights of each subgroup add up to 100.
pooled_sets <- function(rows) {
  # Two subgroups may share a name.
  hundreds <- pmax(1, ceiling(ave(rows$Weight, rows$Subgroup, FUN = cumsum) / 100 - 1e-4))
  by <- if (sum(rows$Weight) > 150) paste(rows$Subgroup, hundreds) else 1
  Filter(function(set) sum(rows$Weight[set] > 0) >= 2, split(seq_len(nrow(rows)), by))
}

error_of <- function(effects, rows, method) {
  max(vapply(pooled_sets(rows), function(set) {
    fit <- quiet(kh_pool(effects[set, ], method = method, test = "z", solver = "exact"))
    if (is.null(fit)) {
      return(Inf)
    }
    max(abs(replace(double(length(set)), fit$ids, weights(fit)) - rows$Weight[set]))
  }, 0))
}

best_setting <- function(rows) {
  best <- list(measure = NA, method = NA, error = Inf)
  for (measure in c("RR", "MD", "SMD", "OR", "RD", "PETO", "GIV", "OE", "RR_NON_EVENTS")) {
    effects <- effects_of(rows, measure)
    for (method in methods_for(measure, effects, rows)) {
      error <- error_of(effects, rows, method)
      if (error <= best$error) best <- list(measure = measure, method = method, error = error)
      if (error <= tolerance) {
        return(best)
      }
    }
  }
  best
}

# None, unless the measure gives the studies' own effects.
methods_for <- function(measure, effects, rows) {
  if (!is.null(effects) && gives_effects(effects, rows)) {
    c("EE", "DL", if (grepl("^(RR|OR|RD)", measure)) c("MH", "DLMH"), "REML")
  }
}

analyses_in <- function(file) {
  review <- new.env()
  rows <- get(load(file, review), review)
  rows$Weight[is.na(rows$Weight)] <- 0
  # The printed weights are those of the subgroups' rows.
  rows <- rows[!seq_len(nrow(rows)) %in% which(rows$Applicability == "OVERALL_ONLY"), ]
  analyses <- split(rows, paste(basename(file), rows$Analysis.group, rows$Analysis.number))
  Filter(function(rows) length(pooled_sets(rows)) > 0, analyses)
}

files <- list.files(arguments[1], "^CD", full.names = TRUE)
settings <- lapply(unlist(lapply(files, analyses_in), recursive = FALSE), best_setting)
field <- function(name) unlist(lapply(settings, `[[`, name))
results <- data.frame(
  analysis = names(settings), measure = field("measure"), method = field("method"),
  error = field("error")
)
found <- results$error <= tolerance
print(table(results$measure[found], results$method[found]))
cat(sum(found), "of", length(found), "analyses get RevMan's weights\n")
if (length(arguments) > 1) write.csv(results, arguments[2], row.names = FALSE)
