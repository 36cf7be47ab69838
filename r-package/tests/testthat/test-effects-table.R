# The measure, labels and raw data must follow their rows, and no further.

bcg_effects <- function(measure, data = bcg, compute = kh_escalc) {
  do.call(compute, list(
    measure,
    ai = data$tpos, bi = data$tneg, ci = data$cpos, di = data$cneg, data = data,
    slab = paste(data$author, data$year)
  ))
}

ratios <- bcg_effects("RR")
differences <- bcg_effects("RD")
extra <- data.frame(trial = 13:1, dose = 1:13)

expect_follows <- function(table, measure = "RR", raw = TRUE) {
  fit <- kh_pool(yi, vi, data = table)
  expect_identical(fit$measure, measure)
  expect_identical(sub("[.][0-9]$", "", fit$slab), paste(table$author, table$year))
  if (raw) {
    expect_close(fit$raw[c("ai", "n2i")], list(table$tpos, table$cpos + table$cneg))
  }
}

test_that("they follow base R's operations", {
  expect_follows(rbind(ratios, differences)[14:26, ], "RD")
  expect_follows(rbind(as.data.frame(ratios), differences)[26:14, ], "RD")
  expect_follows(do.call(rbind, split(ratios, ratios$alloc)))
  expect_follows(ratios[order(ratios$yi), ])
  expect_follows(ratios[c(2, 2, 5), ])
  expect_follows(merge(ratios, extra))
  expect_follows(merge(extra, ratios)[5:2, ])
  expect_follows(transform(ratios, sei = sqrt(vi))[-1, ])
  expect_follows(cbind(extra[2], ratios)[13:3, ])
  expect_follows(within(ratios, z <- yi / sqrt(vi)))
  expect_follows(unserialize(serialize(ratios, NULL))[3:1, ])
  expect_identical(kh_pool(ratios$yi[2:4], ratios$vi[2:4])$measure, "RR")
})

test_that("they follow dplyr's verbs", {
  skip_if_not_installed("dplyr")
  for (table in list(ratios, bcg_effects("RR", dplyr::as_tibble(bcg)))) {
    expect_follows(dplyr::arrange(table, yi))
    expect_follows(dplyr::filter(dplyr::group_by(table, alloc), yi < mean(yi)))
    expect_follows(dplyr::left_join(extra, table, by = "trial"))
    expect_follows(dplyr::mutate(dplyr::group_by(table, alloc), yi = yi))
    expect_follows(dplyr::bind_rows(table[5:13, ], table[1:4, ]))
    expect_follows(dplyr::slice(dplyr::bind_rows(table, differences), 26:14), "RD")
    expect_kh_error(kh_pool(dplyr::bind_rows(table, differences)), "mixes measures")
    expect_identical(kh_pool(dplyr::mutate(table, yi = exp(yi)))$measure, "GEN")
    added <- dplyr::bind_rows(data.frame(yi = 0L, vi = 1), table)
    expect_close(added$yi, c(0, table$yi))
    expect_follows(added[-1, ])
  }
})

test_that("mixed measures are an error, unless a subset or a declaration settles it", {
  both <- rbind(ratios, differences)
  expect_kh_error(kh_pool(both), "log risk ratio (RR) and risk difference (RD)")
  expect_identical(kh_pool(both, subset = 14:26)$measure, "RD")
  expect_identical(kh_pool(both, measure = "GEN")$measure, "GEN")
})

test_that("converted effects lose their measure, and flipped or rounded ones keep it", {
  measure_after <- function(code) kh_pool(eval(substitute(within(ratios, code))))$measure
  expect_identical(measure_after(yi <- yi * sqrt(3) / pi), "GEN")
  expect_identical(measure_after(yi[] <- exp(yi)), "GEN")
  expect_identical(measure_after(yi[1:13] <- exp(yi)), "GEN")
  expect_identical(measure_after(yi <- -yi), "RR")
  expect_identical(measure_after(yi[2:3] <- -yi[2:3]), "RR")
  expect_identical(measure_after(yi <- round(yi, 2)), "RR")
  expect_null(kh_pool(within(ratios, yi <- -yi))$raw)
  expect_warning(
    expect_identical(measure_after(yi[2] <- 0.3), "GEN"), "study 2 .Ferguson", class = "kh_scale"
  )
  expect_identical(attributes(ratios$yi + 1), NULL)
  expect_true(all.equal(ratios$yi, as.numeric(ratios$yi)))
})

test_that("tables saved by khpool 0.1 keep working", {
  released <- function(table) {
    values <- as.numeric(table$yi)
    table$yi <- structure(
      values,
      measure = attr(table$yi, "measure"), slab = attr(table$yi, "slab"), labelled = values
    )
    table
  }
  old <- released(ratios)
  expect_follows(old, raw = FALSE)
  expect_follows(old[13:2, ], raw = FALSE)
  expect_follows(merge(extra, old), raw = FALSE)
  expect_follows(rbind(old, released(differences))[14:26, ], "RD", raw = FALSE)
  unlabelled <- trials
  unlabelled$yi <- structure(as.numeric(trials$yi), measure = "RR")
  expect_identical(kh_pool(unlabelled)$measure, "RR")
  expect_identical(kh_pool(transform(unlabelled, yi = exp(yi)))$measure, "GEN")
  old$yi <- exp(old$yi)
  expect_identical(kh_pool(old)$measure, "GEN")
})

test_that("metafor's tables are held against their own columns", {
  skip_if_not_installed("metafor")
  theirs <- bcg_effects("RR", compute = metafor::escalc)
  expect_follows(theirs, raw = FALSE)
  expect_follows(theirs[13:2, ], raw = FALSE)
  both <- rbind(theirs, bcg_effects("RD", compute = metafor::escalc))
  expect_identical(kh_pool(both[14:26, ])$measure, "RD")
  expect_kh_error(kh_pool(both), "mixes measures")
  expect_kh_error(kh_pool(rbind(differences, theirs)), "mixes measures")
  expect_kh_error(kh_pool(rbind(theirs, differences)), "mixes measures")
  rare <- bcg_effects("OR", transform(bcg, tpos = tpos %/% 9, cpos = cpos %/% 12), metafor::escalc)
  expect_identical(kh_pool(rare)$measure, "OR")
  expect_identical(kh_pool(transform(rare, yi = exp(yi)))$measure, "GEN")
  converted <- theirs
  converted$yi <- exp(theirs$yi)
  expect_identical(kh_pool(converted)$measure, "GEN")
  converted$yi <- round(-theirs$yi, 2)
  expect_identical(kh_pool(converted)$measure, "RR")

  skip_if_not_installed("dplyr")
  expect_follows(dplyr::arrange(theirs, yi), raw = FALSE)
  expect_follows(dplyr::filter(theirs, year > 1960), raw = FALSE)
  for (columns in list(c("author", "yi", "vi"), c("yi", "vi"))) {
    sorted <- dplyr::arrange(theirs[columns], yi)
    expect_warning(expect_identical(kh_pool(sorted)$slab, 1:13), "may not have followed")
  }
})

test_that("a fit knows what was done about zero cells", {
  counts <- list(ai = c(0, 0, 3, 5, NA), n1i = 20, ci = c(0, 2, 4, 9, 1), n2i = 21)
  fit_of <- function(...) quietly(kh_pool(do.call(kh_escalc, c("OR", counts, list(...)))))
  expect_identical(
    fit_of()$zero.cells[c("corrected", "double.zero", "add")],
    list(corrected = 1:2, double.zero = 1L, add = 0.5)
  )
  expect_identical(fit_of(drop00 = TRUE)$omitted$reason, c("drop00", "missing"))
  expect_identical(fit_of(drop00 = TRUE)$zero.cells$corrected, 2L)
  expect_identical(fit_of(conventions = "revman")$omitted$reason, c("not estimable", "missing"))
  expect_identical(fit_of(add = 0)$omitted$id, c(1L, 2L, 5L))
})

test_that("other packages can use the effects as plain numbers", {
  skip_if_not_installed("metafor")
  filled <- function(effects) metafor::trimfill(metafor::rma(effects, ratios$vi))$b
  expect_close(filled(ratios$yi), filled(as.numeric(ratios$yi)))
})

test_that("metafor's tables are checked whatever their columns are called", {
  skip_if_not_installed("metafor")
  raw <- data.frame(
    year = 2001:2004, ev = c(3, 10, 25, 8), n = c(30, 60, 90, 70), mt = c(5.1, 6.3, 4.4, 7),
    st = c(1.2, 2, 1.5, 2.2), ev0 = c(9, 12, 31, 7), n0 = c(28, 66, 85, 75),
    mc = c(4.2, 5.1, 4, 5.2), sc = c(1.1, 1.8, 1.7, 2.4), r = c(0.2, 0.5, -0.1, 0.7)
  )
  means <- raw[c("year", "n", "mt", "st", "n0", "mc", "sc")]
  of <- function(data, ...) function(measure) metafor::escalc(measure, ..., data = data)
  kinds <- with(raw, list(
    list(of(raw, xi = ev, ni = n), "PLO", "PR"), list(of(raw, ri = r, ni = n), "ZCOR", "COR"),
    list(of(raw, xi = ev, ti = n), "IRLN", "IR"),
    list(of(raw, x1i = ev, t1i = n, x2i = ev0, t2i = n0), "IRR", "IRD"),
    list(of(means, m1i = mt, sd1i = st, n1i = n, m2i = mc, sd2i = sc, n2i = n0), "ROM", "SMD")
  ))
  for (kind in kinds) {
    both <- rbind(kind[[1]](kind[[2]]), kind[[1]](kind[[3]]))
    expect_identical(kh_pool(both[1:4, ])$measure, kind[[2]])
    expect_identical(kh_pool(both[5:8, ])$measure, kind[[3]])
    expect_kh_error(kh_pool(both), "mixes measures")
    converted <- kind[[1]](kind[[3]])
    converted[c("yi", "vi")] <- list(converted$yi * 1.8, converted$vi * 1.8^2)
    expect_identical(kh_pool(converted)$measure, "GEN")
  }
})

test_that("metafor's effects lose their measure when the call converts them", {
  skip_if_not_installed("metafor")
  odds <- bcg_effects("OR", compute = metafor::escalc)
  factor <- sqrt(3) / pi
  expect_identical(kh_pool(yi * factor, vi * factor^2, data = odds)$measure, "GEN")
  expect_identical(kh_pool(odds$yi * factor, odds$vi * factor^2)$measure, "GEN")
  expect_identical(kh_pool(odds$yi * factor, odds$vi * factor^2, data = bcg)$measure, "GEN")
  expect_identical(kh_pool((exp(odds$yi)), odds$vi)$measure, "GEN")
  expect_identical(kh_pool(-yi, vi, data = odds)$measure, "OR")
  expect_identical(kh_pool(-odds$yi, odds$vi)$measure, "OR")
  expect_identical(kh_pool(round(yi, 2), vi, data = odds)$measure, "OR")
  skip_if_not_installed("dplyr")
  attr(odds$yi, "slab") <- NULL
  converted <- dplyr::mutate(odds, yi = yi * factor, vi = vi * factor^2)
  expect_identical(kh_pool(converted)$measure, "GEN")
})

test_that("a `measure` that only relabels computed effects is warned of", {
  expect_warning(kh_pool(ratios, measure = "RD"), "computed as \"RR\"", class = "kh_scale")
  expect_silent(kh_pool(ratios, measure = "RR"))
})

test_that("counts that were corrected after kh_escalc() are not passed over in silence", {
  expect_silent(kh_pool(ratios, method = "MH"))
  expect_silent(kh_pool(ratios[c("trial", "year", "yi", "vi")], method = "MH"))
  ratios$tpos[8] <- 50
  expect_warning(kh_pool(ratios, method = "MH"), "`tpos` seems to have changed")
})
