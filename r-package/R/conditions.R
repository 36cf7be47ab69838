# `at` gives positions among `studies`, a list with their row numbers `ids` and labels `slab`.
kh_stop <- function(..., at = NULL, studies = NULL) {
  stop(new_condition(c("kh_error", "error"), as_message(...), at, studies))
}

# Returns the message, named by its kind, so that a result can keep it.
kh_warn <- function(kind, ..., at = NULL, studies = NULL) {
  # A handler of kh_missing sees every study that is left out.
  kinds <- c(kind, if (kind == "not_estimable") "missing")
  classes <- c(paste0("kh_", kinds), "kh_warning", "warning")
  condition <- new_condition(classes, as_message(...), at, studies)
  raise_warning(condition)
  invisible(structure(condition$message, names = kind))
}

# paste0() would write a large count as 1e+05 in GNU R, and as 100001.0 in Renjin.
as_message <- function(...) {
  do.call(paste0, lapply(list(...), function(part) {
    is_count <- is.numeric(part) && isTRUE(all(part == round(part) & abs(part) < 1e15))
    if (is_count) format_plain(part) else as.character(part)
  }))
}

new_condition <- function(classes, message, at, studies) {
  ids <- as.integer(if (is.null(studies$ids)) at else studies$ids[at])
  if (length(at) > 0) {
    message <- paste0(message, ": ", name_studies(ids, studies$slab[at]))
  }
  structure(
    list(message = paste0(message, "."), call = NULL, studies = ids),
    class = c(classes, "condition")
  )
}

# "study 2 (B)" or "studies 2, 3". Labels count only if they are text.
name_studies <- function(ids, slab) {
  ids <- as.integer(ids)
  has_labels <- is.character(slab) && !identical(slab, as.character(ids))
  labels <- if (has_labels) paste0(ids, " (", slab, ")") else ids
  paste(if (length(ids) == 1) "study" else "studies", list_some(labels))
}

list_some <- function(labels, most = 10) {
  shown <- paste(labels[seq_len(min(most, length(labels)))], collapse = ", ")
  if (length(labels) > most) paste(shown, "and", length(labels) - most, "more") else shown
}

# Raises the engine's notices as warnings, and returns their messages.
warn_notices <- function(reply, studies = NULL) {
  notes <- character()
  for (i in seq_along(reply[["notice"]])) {
    at <- as.integer(strsplit(reply$notice.studies[i], " ", fixed = TRUE)[[1]])
    notes <- c(notes, kh_warn(reply$notice.kind[i], reply$notice[i], at = at, studies = studies))
  }
  notes
}

# For the `...` of a print or summary method, where an error would hide the result itself.
warn_unused <- function(...) {
  if (!missing(...)) {
    given <- names(list(...))
    given <- if (any(nzchar(given))) paste0("`", given[nzchar(given)], "`") else "(unnamed)"
    kh_warn("suspect", "These arguments are unknown here and have no effect: ", list_some(given))
  }
}

quietly <- function(code) {
  withCallingHandlers(code, kh_warning = function(w) invokeRestart("muffleWarning"))
}
