# The `kh_fit` object. docs/architecture.md says which of its elements saved fits rely on.

fit_format <- 1L

fit_model <- function(model) {
  results <- engine_on("fit", model)
  model[c("tau2", "btt", "test")] <- NULL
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
  results$ddf <- shared_df(results$ddf)
  results$QMdf <- c(length(results$btt), results$QMdf) # The engine sends the second alone.
  results$significance.changed <- results$significance.changed == 1
  results$btt <- as.integer(results$btt)
  no_r2 <- if (is.null(results[["R2"]])) list(R2 = NULL) # As in metafor, it is there but NULL.
  fit <- c(list(b = b, beta = b), results, no_r2, list(p = p, format = fit_format), model)
  class(fit) <- "kh_fit"
  fit
}

# As in metafor, whole degrees of freedom that all coefficients share are one integer.
shared_df <- function(df) {
  whole <- as.integer(df[1])
  if (is.na(whole) || all(df == whole)) whole else df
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
  test_used(fit) != other_test(fit)
}

# Fits saved by version 0.1.0 lack these four elements, which follow from those that they have.
test_used <- function(fit) {
  if (!is.null(fit[["test.used"]])) {
    return(fit$test.used)
  }
  if (is.na(fit$ddf)) "z" else if (fit$s2w == 1 && fit$test != "knha") "t" else "knha"
}

other_test <- function(fit) {
  if (!is.null(fit[["other.test"]])) {
    return(fit$other.test)
  }
  if (is.na(fit$other.ddf[1])) "z" else "knha"
}

omnibus_df <- function(fit) {
  c(length(fit$btt), if (is.null(fit[["QMdf"]])) fit$ddf else fit$QMdf[2])
}

significance_changed <- function(fit) {
  if (!is.null(fit[["significance.changed"]])) {
    return(fit$significance.changed)
  }
  (fit$ci.lb > 0 | fit$ci.ub < 0) != (fit$other.ci.lb > 0 | fit$other.ci.ub < 0)
}

at_level <- function(fit, alpha) {
  if (alpha == fit$level) {
    return(estimates_of(fit))
  }
  fit$level <- alpha
  as_table(engine_on("fit", fit)[estimate_columns], make.unique(rownames(fit$b)))
}
