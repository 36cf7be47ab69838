# Lays out the R package as Renjin expects it in a jar: Rscript layout.R PACKAGE OUTPUT_DIRECTORY

arguments <- commandArgs(trailingOnly = TRUE)
package <- arguments[1]
home <- file.path(arguments[2], "org", "khpool", "khpool")

write_file <- function(path, write) {
  dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
  connection <- file(path, "wb")
  on.exit(close(connection))
  write(connection)
}

write_text <- function(lines, path) {
  write_file(path, function(connection) writeLines(lines, connection))
}

# Functions refer to their namespace by name when serialised, so this stand-in becomes Renjin's.
namespace <- new.env()
namespace$.__NAMESPACE__. <- list2env(list(spec = c(
  name = "khpool", version = read.dcf(file.path(package, "DESCRIPTION"), "Version")[1]
)))
# Renjin cannot read GNU R's byte code.
invisible(compiler::enableJIT(0))
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
repairs <- file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "repairs.R")
for (file in c(list.files(file.path(package, "R"), full.names = TRUE), repairs)) {
  sys.source(file, namespace, keep.source = FALSE)
}

write_file(file.path(home, "environment"), function(connection) {
  number <- function(value, size = 4) writeBin(as.integer(value), connection, size, endian = "big")
  symbols <- sort(ls(namespace), method = "radix")
  number(c(2, length(symbols)))
  for (symbol in symbols) {
    bytes <- serialize(namespace[[symbol]], NULL, version = 2)
    number(nchar(symbol, "bytes"), size = 2)
    writeBin(charToRaw(symbol), connection)
    number(length(bytes))
    writeBin(bytes, connection)
  }
})

data <- new.env()
for (file in list.files(file.path(package, "data"), full.names = TRUE)) {
  sys.source(file, data)
}
for (name in ls(data)) {
  write_file(
    file.path(home, "data", name, name), function(out) serialize(data[[name]], out, version = 2)
  )
}
write_text(paste0(ls(data), "=", ls(data), "/", ls(data)), file.path(home, "datasets"))

# Renjin cannot register methods for a package that is not loaded, and has no use for rJava.
directives <- readLines(file.path(package, "NAMESPACE"))
write_text(
  grep("::", directives, fixed = TRUE, invert = TRUE, value = TRUE), file.path(home, "NAMESPACE")
)
fields <- read.dcf(file.path(package, "DESCRIPTION"), c("Package", "Title", "Version", "License"))
write_text(
  c(paste0(colnames(fields), ": ", fields), "GroupId: org.khpool"), file.path(home, "DESCRIPTION")
)
write_file(
  file.path(arguments[2], "META-INF", "org.renjin.package", "khpool"),
  function(connection) writeBin(charToRaw("org.khpool:khpool"), connection)
)
