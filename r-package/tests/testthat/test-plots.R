# Returns what the plotting function returns, with the text that it drew.
drawn <- function(code, ...) {
  file <- tempfile(fileext = ".pdf")
  pdf(file, compress = FALSE, useKerning = FALSE, ...)
  margins <- par("mar")
  result <- tryCatch(
    list(value = code, restored = identical(par("mar"), margins)), finally = dev.off()
  )
  c(
    result,
    text = paste(
      iconv(
        grep(" Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE), "latin1",
        "UTF-8"
      ),
      collapse = ""
    )
  )
}

fit <- kh_pool(yi, vi, data = trials, slab = paste(author, year))

test_that("a forest plot shows metafor's numbers on the natural scale", {
  reference <- rma(yi, vi, data = trials, test = "knha")
  forest <- drawn(plot(fit))
  rows <- split(forest$value, forest$value$kind)
  expect_close(rows$study$weight, weights(reference))
  expect_close(rows$study$ci.lb, trials$yi - qnorm(0.975) * sqrt(trials$vi))
  expect_close(
    c(rows$pooled$ci.ub, rows$other$ci.ub, rows$prediction$ci.ub),
    c(reference$ci.ub, rma(yi, vi, data = trials)$ci.ub, predict(reference)$pi.ub)
  )
  expect_match(forest$text, "0.49 [0.33, 0.73]", fixed = TRUE)
  expect_true(forest$restored)
})

test_that("a forest plot takes its numbers from the fit", {
  fit$ci.ub <- log(0.99)
  expect_match(drawn(kh_forest(fit))$text, "0.49 [0.33, 0.99]", fixed = TRUE)
})

test_that("a forest plot shows subgroups", {
  rows <- drawn(kh_forest(fit, by = alloc, xlim = c(0.1, 4)))$value
  expect_identical(
    rows$label[rows$kind == "heading"], c("alternate", "random", "systematic", "All studies")
  )
  expect_close(
    rows$ci.lb[rows$kind == "pooled"][2],
    rma(yi, vi, data = trials, subset = alloc == "random", test = "knha")$ci.lb
  )
  expect_kh_error(drawn(kh_forest(fit, xlim = c(-1, 1))), "`xlim`")
})

test_that("a forest plot copes with few, many and awkwardly named studies", {
  labels <- c(paste(strrep("Long ", 40), 2019), "\"a\" * b <i>")
  expect_match(
    drawn(kh_forest(kh_pool(y[1:2], v[1:2], slab = labels)))$text, "... 2019.*\"a\" \\* b <i>"
  )
  expect_match(drawn(kh_forest(kh_pool(rep(y, 15), rep(v, 15))), height = 4)$text, "Study 60")
  expect_match(
    drawn(kh_forest(suppressWarnings(kh_pool(1, 1))))$text, "1.00 [-0.96, 2.96]", fixed = TRUE
  )
  expect_match(drawn(kh_forest(update(fit, ~ablat)))$text, "fitted values")
})

test_that("funnel and bubble plots show the fit", {
  reference <- rma(yi, vi, mods = ~ablat, data = trials, test = "knha")
  expect_close(
    drawn(kh_funnel(fit, main = "Title"))$value[c("x", "se")], c(trials$yi, sqrt(trials$vi))
  )
  expect_close(drawn(kh_funnel(update(fit, ~ablat)))$value$x, residuals(reference))
  line <- drawn(kh_bubble(update(fit, ~ablat)))$value
  expect_close(line$ci.lb, predict(reference, line$x)$ci.lb)
  expect_kh_error(kh_bubble(fit), "with moderators")
  expect_kh_error(kh_bubble(update(fit, ~ablat), "year"), "`mod`")
})
