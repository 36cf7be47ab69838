documents <- c(
  file.path(root, "README.md"), list.files(file.path(root, "docs"), "[.]md$", full.names = TRUE)
)

code_blocks <- function(file, language) {
  lines <- readLines(file, encoding = "UTF-8")
  fences <- matrix(grep("^```", lines), nrow = 2)
  wanted <- which(lines[fences[1, ]] == paste0("```", language))
  lapply(wanted, function(i) lines[(fences[1, i] + 1):(fences[2, i] - 1)])
}

test_that("the R examples in the documents run, and print what they show", {
  pdf(NULL)
  on.exit(dev.off())
  blocks <- 0
  for (file in documents) {
    session <- new.env(parent = globalenv())
    for (block in code_blocks(file, "r")) {
      output <- capture.output(
        source(exprs = parse(text = block), local = session, print.eval = TRUE)
      )
      expect_identical(trimws(output, "right"), sub("^#> ?", "", grep("^#>", block, value = TRUE)))
      blocks <- blocks + 1
    }
  }
  expect_gte(blocks, 3)
})

test_that("the README's audit command reproduces the result that it names", {
  command <- grep("^java -jar .* audit", unlist(code_blocks(documents[1], "sh")), value = TRUE)
  expect_length(command, 1)
  expect_output_has(run("bash", c("-c", paste("cd", shQuote(root), "&&", command))), "REML")
})

test_that("validate passes through the launcher, and writes its report", {
  report <- new_directory()
  expect_output_has(run(file.path(root, "khpool"), c("validate", "--report", report)), "PASS")
  expect_gt(nrow(read.csv(file.path(report, "validation.csv"))), 17000)

  # The first of the worst cases must be R code that gives the stored value.
  page <- xml2::read_html(file.path(report, "validation.html"))
  heading <- xml2::xml_text(xml2::xml_find_all(page, "//details[pre]/summary"))
  calls <- xml2::xml_text(xml2::xml_find_all(page, "//pre"))
  first <- which(
    grepl(": fits ", heading) & !grepl("GENQM|, (pi|pred|logLik|[AB]IC|weight)", heading)
  )[1]
  session <- new.env()
  suppressMessages(suppressWarnings(eval(parse(text = calls[first]), session)))
  field <- sub(".*, ([^ ]+): expected.*", "\\1", heading[first])
  expected <- as.numeric(sub(".*expected ([^,]+),.*", "\\1", heading[first]))
  expect_true(any(abs(session$fit[[field]] - expected) <= 1e-8 * abs(expected)))
})

test_that("no document or script needs editing for the next version number", {
  scripts <- c(file.path(root, "khpool"), list.files(file.path(root, "scripts"), full.names = TRUE))
  names_it <- function(file) any(grepl(version, readLines(file), fixed = TRUE))
  expect_identical(Filter(names_it, c(documents, scripts)), character())
})

test_that("links between the documents lead somewhere", {
  for (file in documents) {
    text <- paste(readLines(file), collapse = " ")
    links <- sub(
      "#.*", "", gsub("^\\]\\(|\\)$", "", regmatches(text, gregexpr("\\]\\([^):]+\\)", text))[[1]])
    )
    expect_identical(links[!file.exists(file.path(dirname(file), links))], character())
  }
})

test_that("every export has a help page with an example", {
  files <- list.files(file.path(root, "r-package", "man"), full.names = TRUE)
  pages <- vapply(files, function(file) paste(readLines(file), collapse = "\n"), "")
  for (name in getNamespaceExports("khpool")) {
    page <- pages[grepl(paste0("\\alias{", name, "}"), pages, fixed = TRUE)]
    expect_match(page, paste0("\\\\examples\\{.*", name, "\\("))
  }
})
