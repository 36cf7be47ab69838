regress <- function(mods) kh_pool(yi, vi, mods = mods, data = trials)
reference <- function(mods) rma(yi, vi, mods = mods, data = trials, test = "knha")
line_of <- function(mods, ...) drawn(kh_bubble(regress(mods), ...))$value

expect_line <- function(line, mods, rows) {
  columns <- c("pred", "ci.lb", "pi.ub")
  expect_close(line[columns], unclass(predict(reference(mods), rows))[columns], tolerance = 1e-7)
}

test_that("a straight line has other moderators at their means, and says so", {
  line <- line_of(~ablat)
  expect_identical(range(line$x), c(13, 55))
  expect_line(line, ~ablat, line$x)
  plot <- drawn(kh_bubble(regress(~ ablat + year), "year"))
  expect_line(plot$value, ~ ablat + year, cbind(mean(bcg$ablat), plot$value$x))
  expect_drawn(plot, "averaged over the studies' ablat")
})

test_that("every way to write a quadratic draws the same falling curve", {
  for (mods in list(
    ~ ablat + I(ablat^2), ~ poly(ablat, 2), ~ I(ablat^2) + ablat,
    ~ scale(ablat) + I((ablat - mean(ablat))^2)
  )) {
    line <- line_of(mods)
    expect_line(line, ~ ablat + I(ablat^2), unname(cbind(line$x, line$x^2)))
    expect_lt(line$pred[101], line$pred[1])
  }
})

test_that("splines and logs are drawn along their variable", {
  skip_if_not_installed("splines")
  line <- line_of(~ splines::ns(ablat, 3))
  basis <- splines::ns(bcg$ablat, 3)
  expect_line(line, ~ splines::ns(ablat, 3), matrix(predict(basis, line$x), ncol = 3))
  line <- line_of(~ log(ablat), "ablat")
  expect_line(line, ~ log(ablat), log(line$x))
  expect_close(range(line_of(~ log(ablat))$x), log(c(13, 55)))
})

test_that("an interaction moves with the axis", {
  line <- line_of(~ ablat * year)
  # metafor loses digits unless the year is centred.
  centred <- ~ ablat * I(year - 1960)
  since <- mean(bcg$year) - 1960
  expect_line(line, centred, unname(cbind(line$x, since, line$x * since)))
  plot <- drawn(kh_bubble(regress(~ ablat * year), at = list(year = 1960)))
  expect_line(plot$value, centred, cbind(plot$value$x, 0, 0))
  expect_drawn(plot, "at year = 1960")
  lines <- line_of(~ ablat * alloc)
  line <- lines[lines$level == "systematic", ]
  expect_identical(range(line$x), c(18, 42))
  expect_line(line, ~ ablat * alloc, cbind(line$x, 0, 1, 0, line$x))
})

test_that("a factor has an estimate for each level", {
  for (mods in list(~alloc, ~ 0 + alloc, ~ ordered(alloc))) {
    plot <- drawn(kh_bubble(regress(mods)))
    expect_line(plot$value, ~alloc, rbind(0, diag(2)))
    expect_drawn(plot, "alternate random systematic")
  }
  dose <- rep_len(c(10, 2, 5), 13)
  expect_identical(line_of(~ factor(dose))$level, c("2", "5", "10"))
  steps <- ~ cut(ablat, c(0, 30, 45, 60))
  line <- line_of(steps)
  expect_line(line, steps, cbind(line$x > 30 & line$x <= 45, line$x > 45) + 0)
})

test_that("columns that depend on one another give fitted values and a warning", {
  x <- bcg$ablat
  for (mods in list(
    cbind(x, x^2), cbind(x^2, x), poly(x, 2), cbind(x, log(x)), cbind(x, pmax(x - 30, 0)),
    cbind(x, bcg$year, x * bcg$year), cbind(x * bcg$year, x, bcg$year),
    cbind(bcg$alloc == "random", bcg$alloc == "systematic")
  )) {
    expect_warning(line <- line_of(mods), "cannot move", class = "kh_suspect")
    expect_close(line$pred, fitted(reference(mods))[order(mods[, 1])], tolerance = 1e-7)
  }
  squared <- x^2
  expect_warning(line_of(~ ablat + squared), "while squared stays")
  expect_silent(line <- line_of(cbind(x, bcg$year, bcg$alloc == "random")))
  expect_identical(nrow(line), 101L)
})

test_that("the line is that of the studies used, whatever becomes of their variables", {
  dose <- c(bcg$ablat[-13], NA)
  fit <- suppressWarnings(kh_pool(yi, vi, mods = ~ dose + I(dose^2), data = trials, subset = -4))
  expected <- rma(yi, vi, mods = ~ dose + I(dose^2), data = trials, subset = -4, test = "knha")
  dose <- 0
  line <- drawn(kh_bubble(fit))$value
  expect_close(line$ci.ub, predict(expected, unname(cbind(line$x, line$x^2)))$ci.ub)
})

test_that("an old fit whose variables have changed is drawn from its own columns", {
  dose <- bcg$ablat
  fit <- kh_pool(yi, vi, mods = ~dose, data = trials)
  fit$coding[c("variables", "constants")] <- NULL
  rm(dose)
  line <- drawn(kh_bubble(fit))$value
  expect_line(line, ~ablat, line$x)
})

test_that("a bubble plot refuses what it cannot draw", {
  expect_kh_error(kh_bubble(kh_pool(y, v)), "with moderators")
  expect_kh_error(kh_bubble(regress(~ablat), "year"), "`mod`")
  expect_kh_error(kh_bubble(regress(~ ablat * year), "ablat:year"), "cannot move alone")
  expect_kh_error(kh_bubble(regress(~ablat), at = list(year = 1)), "`at`")
  expect_kh_error(kh_bubble(regress(~ ablat + rank(ablat))), "cannot be drawn")
})
