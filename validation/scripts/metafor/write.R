# The reference file format: see docs/validation.md.

format_version <- 1

as_cell <- function(values) {
  if (is.character(values)) values else paste(sprintf("%.17g", as.numeric(values)), collapse = " ")
}

csv_line <- function(cells) {
  quoted <- grepl('[",]', cells)
  cells[quoted] <- paste0('"', gsub('"', '""', cells[quoted]), '"')
  paste(cells, collapse = ",")
}

write_utf8 <- function(lines, path) {
  connection <- file(path, "wb")
  on.exit(close(connection))
  writeLines(enc2utf8(lines), connection, useBytes = TRUE)
}

write_reference <- function(cells, path, notes) {
  body <- c(csv_line(colnames(cells)), apply(cells, 1, csv_line))
  write_utf8(body, path)
  header <- c(
    format = format_version, R = as.character(getRversion()),
    metafor = utils::packageDescription("metafor")$Version,
    metadat = utils::packageDescription("metadat")$Version,
    notes, rows = nrow(cells), md5 = unname(tools::md5sum(path))
  )
  write_utf8(c(paste0("# ", names(header), ": ", header), body), path)
}

write_datasets <- function(sets, path) {
  rows <- Map(function(id, set) {
    if (!is.null(set$mods)) {
      set[paste0("x", seq_len(ncol(set$mods)))] <- asplit(set$mods, 2)
      set$mods <- NULL
    }
    cbind(dataset = id, variable = names(set), values = vapply(set, as_cell, ""))
  }, names(sets), sets)
  write_reference(do.call(rbind, rows), path, c(credit = "each data set's source is in its rows"))
}

# `results` holds, for each row of the plan, its fields or metafor's error message.
write_cases <- function(plan, results, path, notes) {
  fields <- names(Find(is.list, results))
  cells <- t(vapply(results, function(result) {
    if (is.list(result)) c("", vapply(result, as_cell, "")) else c(result, rep("", length(fields)))
  }, character(length(fields) + 1)))
  colnames(cells) <- c("error", fields)
  repeated <- rbind(FALSE, cells[-1, ] == cells[-nrow(cells), ]) & nchar(cells) > 2
  cells[repeated] <- "^"
  write_reference(cbind(as.matrix(plan), cells), path, notes)
}
