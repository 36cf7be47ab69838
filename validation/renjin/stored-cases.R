# Stored metafor outputs, replayed through the public functions.

chosen <- c(
  "bcg", "hine1989", "normand1999", "cannon2006", "grid/k2-i90-ratio10", "bcg~ablat+year",
  "hart1999~compgrp", "raw/zero-cells", "raw/normand1999", "raw/molloy2014", "raw/pritz1997"
)

read_stored <- function(name) {
  lines <- readLines(file.path(root, "validation", "references", "metafor", paste0(name, ".csv")))
  lines <- lines[!startsWith(lines, "#")]
  # Only options and error messages are quoted; their commas are kept apart from the separators.
  for (i in grep("\"", lines, fixed = TRUE)) {
    parts <- strsplit(gsub("\"\"", "'", lines[i], fixed = TRUE), "\"", fixed = TRUE)[[1]]
    quoted <- seq_along(parts) %% 2 == 0
    parts[quoted] <- gsub(",", ";", parts[quoted], fixed = TRUE)
    lines[i] <- paste(parts, collapse = "")
  }
  cells <- strsplit(paste0(lines, ","), ",", fixed = TRUE)
  rows <- list()
  for (i in seq_along(cells)[-1]) {
    repeated <- cells[[i]] == "^"
    row <- if (any(repeated)) ifelse(repeated, row, cells[[i]]) else cells[[i]]
    if (row[1] %in% chosen) {
      rows[[length(rows) + 1]] <- structure(as.list(row), names = cells[[1]])
    }
  }
  rows
}

numbers <- function(cell) {
  text <- strsplit(cell, " ", fixed = TRUE)[[1]]
  text[text == "NA"] <- "NaN"
  as.double(text)
}

sets <- list()
for (row in Filter(function(row) row$variable != "source", read_stored("datasets"))) {
  sets[[row$dataset]] <- c(
    sets[[row$dataset]], structure(list(numbers(row$values)), names = row$variable)
  )
}

options_of <- function(row) {
  eval(parse(text = paste0("list(", gsub(";", ",", row$options), ")")), sets[[row$dataset]])
}

fit_of <- function(row) {
  set <- sets[[row$dataset]]
  mods <- if ("x1" %in% names(set)) do.call(cbind, set[startsWith(names(set), "x")])
  do.call(
    kh_pool, c(set[c("yi", "vi")], list(mods = mods), row[c("method", "test")], options_of(row))
  )
}

# `compute` gives, for a stored row, khpool's values under the stored fields' names.
replay <- function(file, compute) {
  rows <- read_stored(file)
  check(paste(file, "has cases"), length(rows) > 0)
  for (row in rows) {
    check(paste(file, row$dataset, row$method, row$test, row$options), {
      actual <- compute(row)
      wrong <- Filter(function(name) !agrees(actual[[name]], numbers(row[[name]])), names(actual))
      if (length(wrong) == 0) TRUE else paste(wrong, collapse = ", ")
    })
  }
}

replay("fits", function(row) {
  fit <- fit_of(row)
  if (nzchar(row$error)) {
    stopifnot(fit$solver == "exact")
    return(list())
  }
  interval <- function(type) unlist(predict(fit, predtype = type)[1, c("pi.lb", "pi.ub")])
  c(
    unclass(fit)[c(
      "k", "p", "b", "se", "zval", "pval", "ci.lb", "ci.ub", "vb", "ddf", "s2w", "tau2", "se.tau2",
      "QE", "QEp", "QM", "QMp", "I2", "H2"
    )],
    list(
      pi = interval("default"), pi.riley = interval("riley"), weight = weights(fit)[1],
      logLik = c(logLik(fit, REML = FALSE), logLik(fit, REML = TRUE))
    )
  )
})

replay("profiles", function(row) {
  bounds <- kh_heterogeneity(fit_of(row))
  structure(Map(c, bounds$ci.lb, bounds$ci.ub), names = rownames(bounds))
})

replay("egger", function(row) unclass(kh_egger(fit_of(row)))[c("zval", "pval", "ddf")])

refits <- function(table) {
  c(list(b = table$estimate), table[c("se", "pval", "ci.lb", "ci.ub", "tau2")])
}
replay("leave1out", function(row) refits(kh_leave1out(fit_of(row))))
replay("cumulative", function(row) refits(kh_cumulative(fit_of(row))))
replay("permutations", function(row) unclass(kh_permute(fit_of(row)))[c("pval", "QMp")])

replay("subgroups", function(row) {
  group <- sets[[row$dataset]]$group
  separate <- kh_subgroups(fit_of(row), group)
  common <- kh_subgroups(fit_of(row), group, common.tau2 = TRUE)
  list(
    b = separate$groups$estimate, se = separate$groups$se, QEp = separate$test$pval,
    pred = common$groups$estimate, pred.se = common$groups$se, QMp = common$test$pval
  )
})

replay("effects", function(row) {
  settings <- c(options_of(row), correct = row$method != "ROM")
  as.list(do.call(kh_escalc, c(row$method, sets[[row$dataset]], settings)))
})
