test_that("R's table of measures is the engine's", {
  java <- engine("measures")
  expect_identical(
    measure_table,
    Map(
      function(code, name, scale, null, ...) list(name, scale, null, c(...)),
      java$code, java$name, java$scale, java$null, java$lowest, java$highest
    ),
    info = "Run scripts/measure-table.R"
  )
})

test_that("R's transformations are the engine's", {
  values <- c(-0.3, 0.02, 0.3, 0.7, 0.9, 1.5, 1.7)
  scales <- vapply(measure_table, `[[`, "", 2)
  for (code in names(scales)[!duplicated(scales) & scales != "natural"]) {
    measure <- measure_of(list(measure = code, ni = 12))
    expect_close(
      measure$back(values), engine("rescale", measure = code, size = 12, values = values)$back,
      label = code
    )
    inside <- values[2:5]
    expect_close(
      measure$forth(inside), engine("rescale", measure = code, size = 12, values = inside)$forth,
      label = code
    )
    expect_close(measure$back(measure$forth(inside)), inside, label = code)
  }
})

test_that("back-transformations are metafor's", {
  skip_if_not_installed("metafor")
  values <- c(-0.3, 0.1, 0.15, 0.3, 0.9, 1.4, 1.45, 1.7)
  sizes <- c(10, 30)
  pooled <- measure_of(list(measure = "PFT", ni = sizes))
  expect_close(pooled$back(values), metafor::transf.ipft.hm(values, list(ni = sizes)))
  expect_match(pooled$note, "harmonic mean of the study sizes, 15.0")
  each <- at_own_sizes(list(estimate = c(0.3, 0.9), size = sizes), pooled, "estimate")
  expect_close(pooled$back(each$estimate), metafor::transf.ipft(c(0.3, 0.9), sizes))
  expect_close(measure_of("PAS")$back(values), metafor::transf.iarcsin(values))
  expect_close(measure_of("IRS")$back(values), metafor::transf.isqrt(values))
  expect_close(measure_of("AHW")$back(values[2:5]), metafor::transf.iahw(values[2:5]))
  expect_close(measure_of("ABT")$back(values[-1]), metafor::transf.iabt(values[-1]))
  expect_close(
    measure_of(list(measure = "IRFT", ni = 10))$back(values[-1]),
    metafor::transf.iirft(values[-1], 10)
  )
})

test_that("a scale that cannot be undone is named", {
  expect_identical(measure_of("PFT")$name, "double arcsine transformed proportion")
  expect_null(measure_of("PFT")$back)
  expect_identical(measure_of("NEW")$name, "effect (NEW)")
  expect_identical(measure_of("PLO")$null, NA_real_)
})
