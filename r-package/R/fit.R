# The `kh_fit` object. docs/architecture.md says which of its elements saved fits rely on.

fit_format <- 1L

fit_model <- function(model) {
  results <- engine_on("fit", model)
  model$tau2 <- model$btt <- NULL
  model$solver <- model$solver.asked
  if (!is.null(results[["notice"]])) {
    model <- heed_notices(model, results)
    results[c("kept", "notice", "notice.kind", "notice.studies")] <- NULL
  }
  names <- dimnames(model$X)[[2]]
  p <- length(names)
  b <- results$estimate
  attributes(b) <- list(dim = c(p, 1L), dimnames = list(names, NULL))
  attributes(results$vb) <- list(dim = c(p, p), dimnames = list(names, names))
  results$ddf <- as.integer(results$ddf[1])
  results$btt <- as.integer(results$btt)
  no_r2 <- if (is.null(results[["R2"]])) list(R2 = NULL) # As in metafor, it is there but NULL.
  fit <- c(list(b = b, beta = b), results, no_r2, list(p = p, format = fit_format), model)
  class(fit) <- "kh_fit"
  fit
}

# Raises the engine's notices, and makes the model what the engine really fitted.
heed_notices <- function(model, results) {
  redundant <- results$notice.kind == "redundant"
  if (any(redundant)) {
    model$kept <- c(if (model$int.incl) 1, results$kept + model$int.incl)
    model$X.all <- model$X
    model$X <- model$X[, model$kept, drop = FALSE]
    dropped <- list_some(colnames(model$X.all)[-model$kept])
    results$notice[redundant] <- paste0(results$notice[redundant], ": ", dropped)
  }
  if ("single_study" %in% results$notice.kind) {
    model$test <- "z"
  }
  if ("fallback" %in% results$notice.kind) {
    model$solver <- "exact"
  }
  model$notes <- c(model$notes, warn_notices(results, model))
  model
}

is_plain <- function(fit) {
  fit$int.incl && fit$p == 1
}

estimate_columns <- c("estimate", "se", "zval", "ddf", "pval", "ci.lb", "ci.ub")

# The fit's own estimates; or, with `other`, those that its printout sets beside them.
estimates_of <- function(fit, other = FALSE) {
  columns <- lapply(unclass(fit)[paste0(if (other) "other.", estimate_columns)], rep_len, fit$p)
  as_table(structure(columns, names = estimate_columns), make.unique(rownames(fit$b)))
}

# Whether there is a second interval to show: z beside Knapp-Hartung, or the reverse.
has_other <- function(fit) {
  is.na(fit$ddf) != is.na(fit$other.ddf[1])
}

at_level <- function(fit, alpha) {
  if (alpha == fit$level) {
    return(estimates_of(fit))
  }
  fit$level <- alpha
  as_table(engine_on("fit", fit)[estimate_columns], make.unique(rownames(fit$b)))
}
