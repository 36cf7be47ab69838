# Writes the R package's copy of the engine's measures: ./khpool r scripts/measure-table.R FILE

measures <- khpool:::engine("measures")
entries <- sprintf(
  '  %s = list("%s", "%s", %s, c(%s, %s))',
  measures$code, measures$name, measures$scale,
  ifelse(is.na(measures$null), "NA_real_", measures$null), measures$lowest, measures$highest
)
writeLines(c(
  "# Generated from Measure.java by scripts/measure-table.R, so that printing needs no Java.",
  "# Each entry has the name, the scale of analysis, the null value on it, and the natural range.",
  "measure_table <- list(", paste(entries, collapse = ",\n"), ")"
), commandArgs(trailingOnly = TRUE))
