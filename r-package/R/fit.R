# The `kh_fit` object. docs/architecture.md says which of its elements saved fits rely on.

fit_format <- 1L

fit_model <- function(model) {
  reply <- engine_on("fit", model)
  if (!is.null(reply$kept)) {
    model <- keep_columns(model, c(if (model$int.incl) 1, reply$kept + model$int.incl))
  }
  if (!is.null(reply[["notice"]])) {
    redundant <- reply$notice.kind == "redundant"
    dropped <- list_some(colnames(model$X.all)[-c(0, model$kept)])
    reply$notice[redundant] <- paste0(reply$notice[redundant], ": ", dropped)
    model$notes <- c(model$notes, warn_notices(reply, model))
  }
  if (model$k == 1) {
    model$test <- "z"
  }
  model[c("tau2", "btt")] <- NULL
  fit <- c(results_of(reply, model), model)
  class(fit) <- "kh_fit"
  fit
}

keep_columns <- function(model, kept) {
  if (length(kept) < ncol(model$X)) {
    model$X.all <- model$X
    model$kept <- kept
    model$X <- model$X[, kept, drop = FALSE]
  }
  model
}

results_of <- function(reply, model) {
  names <- dimnames(model$X)[[2]]
  p <- length(names)
  b <- reply$estimate
  attributes(b) <- list(dim = c(p, 1L), dimnames = list(names, NULL))
  vb <- reply$vb
  attributes(vb) <- list(dim = c(p, p), dimnames = list(names, names))
  c(
    list(b = b, beta = b),
    reply[c("se", "zval", "pval", "ci.lb", "ci.ub")],
    list(vb = vb, ddf = as.integer(reply$ddf[1]), p = p, R2 = reply$R2, btt = as.integer(reply$btt)),
    reply[c(
      "tau2", "se.tau2", "tau2.exact", "QE", "QEp", "QM", "QMp", "I2", "I2.Q", "H2", "s2w",
      "pi.lb", "pi.ub", "other.se", "other.zval", "other.ddf", "other.pval", "other.ci.lb",
      "other.ci.ub"
    )],
    list(
      solver = if (any(reply$notice.kind == "fallback")) "exact" else model$solver.asked,
      format = fit_format
    )
  )
}

is_plain <- function(fit) {
  fit$int.incl && fit$p == 1
}

estimate_columns <- c("estimate", "se", "zval", "ddf", "pval", "ci.lb", "ci.ub")

# The fit's own estimates; or, with `other`, those that its printout sets beside them.
estimates_of <- function(fit, other = FALSE) {
  columns <- unclass(fit)[paste0(if (other) "other.", estimate_columns[-1])]
  columns <- lapply(c(list(as.vector(fit$b)), columns), rep_len, fit$p)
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
