test_that("each row of a batch equals kh_pool() on that group", {
  set.seed(1)
  studies <- data.frame(gene = sample(paste0("g", 1:60), 400, TRUE), vi = exp(runif(400, -6, 0)))
  studies$yi <- rnorm(400, 0, sqrt(studies$vi + 0.05))
  for (method in c("REML", "PM", "EE")) {
    batch <- suppressWarnings(kh_batch(yi, vi, gene, studies, method))
    expect_identical(batch$group, unique(studies$gene))
    singles <- lapply(batch$group, function(name) {
      suppressWarnings(kh_pool(yi, vi, data = studies, subset = gene == name, method = method))
    })
    fields <- c(
      k = "k", estimate = "b", se = "se", pval = "pval", ci.lb = "ci.lb", tau2 = "tau2", I2 = "I2"
    )
    for (column in names(fields)) {
      expect_identical(batch[[column]], sapply(singles, function(fit) fit[[fields[[column]]]][1]))
    }
    expect_identical(batch$status == "ok", lengths(lapply(singles, `[[`, "notes")) == 0)
  }
})

test_that("bad groups get a status, NAs and one warning", {
  warnings <- capture_warnings(batch <- kh_batch(
    c(y, y, NA, y, NA, Inf, 1), c(v, -v, 1, v, 1, 1, 1), factor(rep(6:1, c(4, 4, 5, 1, 1, 1)))
  ))
  expect_length(warnings, 1)
  expect_identical(batch$group, factor(6:1))
  expect_identical(
    sub(":.*", "", batch$status), c("ok", "error", "missing", "error", "error", "single_study")
  )
  expect_close(batch$estimate, c(rma(y, v)$b, NA, rma(y, v)$b, NA, NA, 1))
  expect_kh_error(kh_batch(y, v, c(1, NA, 1, 1)), "`by` is missing: study 2")
  expect_kh_error(kh_batch(y, v, 1:2), "`by` has length 2")
  expect_kh_error(kh_batch(y, v, 1:4, method = "RE"), "Unknown `method`")
})

test_that("a bad standard error fails its own group only", {
  sei <- c(1e-200, 1, -1e-200, 1, sqrt(v))
  batch <- suppressWarnings(kh_batch(c(y, y), sei = sei, by = rep(1:3, c(2, 2, 4))))
  expect_match(batch$status[1], "^error.*too small")
  expect_match(batch$status[2], "^error.*negative")
  expect_close(batch$estimate, c(NA, NA, rma(y, v)$b))
})

test_that("sorted group numbers may have gaps", {
  batch <- kh_batch(c(y, y[1:3]), c(v, v[1:3]), rep(c(2L, 5L), 4:3))
  expect_identical(batch[c("group", "k")], data.frame(group = c(2L, 5L), k = 4:3))
  expect_close(batch$estimate, c(rma(y, v)$b, rma(y[1:3], v[1:3])$b))
})

test_that("every kind of key gives the groups in order of first appearance", {
  effects <- 2^(1:9)
  accented <- c("\u00e9", "b", "a")
  native <- rawToChar(as.raw(c(0xc3, 0xa9)))
  kinds <- list(
    c(3L, 1L, 2L), c(1L, 2L, 3L), c(-5L, .Machine$integer.max, 0L), c(3, 1, 2), c(1e10, 1, -Inf),
    1 + c(2, 0, 1) * .Machine$double.eps, c("b", "B", ""), accented, c(native, "b", "a"),
    factor(c("z", "x", "y"), c("w", "x", "y", "z")), as.Date("2020-01-01") + c(2, 0, 1),
    c(1i, 2i, 1)
  )
  for (group in list(rep(1:3, c(2, 4, 3)), c(1, 2, 1, 3, 2, 2, 3, 2, 3))) {
    for (values in kinds) {
      batch <- kh_batch(effects, 1, values[group])
      expect_identical(batch$group, values)
      expect_identical(batch$k, c(2L, 4L, 3L))
      # With equal variances the estimate is the mean.
      expect_close(batch$estimate, as.vector(tapply(effects, group, mean)))
    }
  }
})

test_that("a name in two encodings is one group", {
  name <- "caf\u00e9"
  batch <- kh_batch(c(1, 10, 3, 20), 1, c(name, "tea", iconv(name, "UTF-8", "latin1"), "tea"))
  expect_identical(batch$group, c(name, "tea"))
  expect_close(batch$estimate, c(2, 15))
})

test_that("a long batch keeps its rows apart, in one piece or in several", {
  for (groups in c(shortest_parcel - 1, shortest_parcel, 500000)) {
    shift <- rev(seq_len(groups))
    variances <- replace(rep(v, each = groups), 2, -1)
    expect_warning(
      batch <- kh_batch(rep(y, each = groups) + shift, variances, rep(shift, 4)),
      class = "kh_status"
    )
    expect_identical(batch$group, shift)
    expect_close(batch$estimate - shift, replace(rep(rma(y, v)$b, groups), 2, NA))
    expect_false(any(is.nan(batch$estimate)))
    expect_identical(which(batch$status != "ok"), 2L)
  }
  expect_gt(length(piece_ends(rep(4L, 500000))), 1)
})

test_that("pieces hold whole groups, and no more studies than fit in the heap", {
  set.seed(1)
  for (sizes in list(2e6, rep(2e6, 5), c(1, 2e6, 1, 2e6), rep(1, 2e6), sample(2e6, 50))) {
    lasts <- piece_ends(sizes, 4e6)
    studies <- diff(c(0, cumsum(sizes)[lasts]))
    expect_identical(sum(studies), as.double(sum(sizes)))
    expect_true(all(studies > 0 & studies <= 4e6))
  }
  expect_kh_error(piece_ends(2e6 + 1), "limit of 2000000")
})
