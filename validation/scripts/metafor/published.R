# Published data sets from the metadat package, as lists of yi, vi and their source.

from_metadat <- function(name) getExportedValue("metadat", paste0("dat.", name))

# The first source that metadat's help page cites, up to its year.
credit <- local({
  pages <- NULL
  function(name) {
    pages <<- if (is.null(pages)) tools::Rd_db("metadat") else pages
    page <- pages[[paste0("dat.", name, ".Rd")]]
    cited <- page[vapply(page, attr, "", "Rd_tag") == "\\source"]
    text <- trimws(gsub("\\s+", " ", paste(unlist(cited), collapse = "")))
    paste0("metadat::dat.", name, ": ", sub("( \\(?[12][0-9]{3}[a-z]?\\)?)\\..*", "\\1", text))
  }
})

# For each data set: how its effects are computed, and the columns that define subgroups.
recipe <- function(effects, by = character()) list(effects = substitute(effects), by = by)
published_recipes <- list(
  anand1999 = recipe(escalc("OR", ai = ai, n1i = n1i, ci = ci, n2i = n2i), "intensity"),
  assink2016 = recipe(data.frame(yi, vi), "deltype"),
  bangertdrowns2004 = recipe(data.frame(yi, vi), "grade"),
  baskerville2012 = recipe(data.frame(yi = smd, vi = se^2), "design"),
  bcg = recipe(escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg), "alloc"),
  begg1989 = recipe(data.frame(yi, vi), "trt"),
  berkey1998 = recipe(data.frame(yi, vi), "outcome"),
  bonett2010 = recipe(escalc("ABT", ai = ai, mi = mi, ni = ni)),
  bornmann2007 = recipe(
    escalc("OR", ai = waward, n1i = wtotal, ci = maward, n2i = mtotal), "country"
  ),
  cannon2006 = recipe(escalc("RR", ai = ep1t, n1i = nt, ci = ep1c, n2i = nc), "pop"),
  cohen1981 = recipe(escalc("ZCOR", ri = ri, ni = ni)),
  collins1985a = recipe(escalc("OR", ai = b.xti, n1i = nti, ci = b.xci, n2i = nci), "trt"),
  collins1985b = recipe(escalc("OR", ai = pre.xti, n1i = pre.nti, ci = pre.xci, n2i = pre.nci)),
  curtis1998 = recipe(
    escalc("ROM", m1i = m1i, sd1i = sd1i, n1i = n1i, m2i = m2i, sd2i = sd2i, n2i = n2i), "method"
  ),
  damico2009 = recipe(escalc("OR", ai = xt, n1i = nt, ci = xc, n2i = nc), "blind"),
  debruin2009 = recipe(escalc("PR", xi = xi, ni = ni), "ethnicity"),
  dorn2007 = recipe(escalc("RR", ai = x.a, n1i = n.a, ci = x.p, n2i = n.p)),
  egger2001 = recipe(escalc("OR", ai = ai, n1i = n1i, ci = ci, n2i = n2i)),
  gibson2002 = recipe(
    escalc("SMD", m1i = m1i, sd1i = sd1i, n1i = n1i, m2i = m2i, sd2i = sd2i, n2i = n2i)
  ),
  graves2010 = recipe(escalc("RR", ai = ai, n1i = n1i, ci = ci, n2i = n2i)),
  hackshaw1998 = recipe(data.frame(yi, vi), "design"),
  hahn2001 = recipe(escalc("OR", ai = ai, n1i = n1i, ci = ci, n2i = n2i)),
  hannum2020 = recipe(escalc("PLO", xi = xi, ni = ni), "objectivity"),
  hart1999 = recipe(escalc("IRR", x1i = x1i, t1i = t1i, x2i = x2i, t2i = t2i), "compgrp"),
  hine1989 = recipe(escalc("RD", ai = ai, n1i = n1i, ci = ci, n2i = n2i)),
  ishak2007 = recipe(data.frame(yi = y1i, vi = v1i)),
  kalaian1996 = recipe(data.frame(yi, vi), "outcome"),
  konstantopoulos2011 = recipe(data.frame(yi, vi), "district"),
  laopaiboon2015 = recipe(escalc("RR", ai = ai, n1i = n1i, ci = ci, n2i = n2i), "age"),
  lau1992 = recipe(escalc("OR", ai = ai, n1i = n1i, ci = ci, n2i = n2i)),
  lee2004 = recipe(escalc("RR", ai = ai, n1i = n1i, ci = ci, n2i = n2i)),
  li2007 = recipe(escalc("OR", ai = ai, n1i = n1i, ci = ci, n2i = n2i)),
  linde2005 = recipe(escalc("RR", ai = ai, n1i = n1i, ci = ci, n2i = n2i), "major"),
  mcdaniel1994 = recipe(escalc("COR", ri = ri, ni = ni), "type"),
  michael2013 = recipe(data.frame(yi, vi), "Medium"),
  molloy2014 = recipe(escalc("ZCOR", ri = ri, ni = ni), "design"),
  nielweise2007 = recipe(escalc("OR", ai = ai, n1i = n1i, ci = ci, n2i = n2i)),
  nielweise2008 = recipe(escalc("IRD", x1i = x1i, t1i = t1i, x2i = x2i, t2i = t2i)),
  normand1999 = recipe(
    escalc("MD", m1i = m1i, sd1i = sd1i, n1i = n1i, m2i = m2i, sd2i = sd2i, n2i = n2i)
  ),
  pignon2000 = recipe(data.frame(yi = OmE / V, vi = 1 / V), "grp"),
  pritz1997 = recipe(escalc("PR", xi = xi, ni = ni)),
  raudenbush1985 = recipe(data.frame(yi, vi), "tester"),
  riley2003 = recipe(data.frame(yi, vi), "outcome"),
  viechtbauer2021 = recipe(escalc("OR", ai = xTi, n1i = nTi, ci = xCi, n2i = nCi))
)

published_table <- function(name) {
  raw <- as.data.frame(from_metadat(name))
  effects <- eval(published_recipes[[name]]$effects, raw)
  raw$yi <- as.vector(effects$yi)
  raw$vi <- as.vector(effects$vi)
  raw[!is.na(raw$yi) & !is.na(raw$vi), ]
}

published_sets <- function() {
  sets <- list()
  for (name in names(published_recipes)) {
    table <- published_table(name)
    sets[[name]] <- list(source = credit(name), yi = table$yi, vi = table$vi)
    for (column in published_recipes[[name]]$by) {
      values <- unique(stats::na.omit(table[[column]]))
      sets[[name]]$group <- if (!anyNA(table[[column]])) match(table[[column]], values)
      for (value in values) {
        rows <- which(table[[column]] == value)
        if (length(rows) >= 2) {
          id <- paste0(name, "/", column, "-", gsub("[^A-Za-z0-9]+", "_", value))
          sets[[id]] <- list(source = credit(name), yi = table$yi[rows], vi = table$vi[rows])
        }
      }
    }
  }
  sets
}

regression_sets <- function() {
  models <- list(
    bcg = ~ablat, bcg = ~ ablat + year, bcg = ~alloc, bcg = ~ alloc - 1, bcg = ~ ablat * alloc,
    bcg = ~ ablat - 1, bangertdrowns2004 = ~ factor(grade), bangertdrowns2004 = ~ length + feedback,
    baskerville2012 = ~ score + hours, debruin2009 = ~ scq + ethnicity, dorn2007 = ~jadad,
    hart1999 = ~compgrp, hine1989 = ~n1i, ishak2007 = ~ mdur + mbase, kalaian1996 = ~ log(hrs),
    konstantopoulos2011 = ~ I(year - 1989), molloy2014 = ~ design + controls + quality,
    normand1999 = ~n1i, raudenbush1985 = ~ pmin(weeks, 3), raudenbush1985 = ~ weeks * tester,
    viechtbauer2021 = ~ dose + I(dose^2)
  )
  sets <- Map(regression_set, names(models), models)
  stats::setNames(sets, paste0(names(models), gsub(" ", "", vapply(models, deparse, ""))))
}

# Further arguments name columns to keep, as numbers of groups.
regression_set <- function(name, formula, ...) {
  table <- published_table(name)
  frame <- stats::model.frame(stats::update(formula, cbind(yi, vi) ~ .), table)
  x <- stats::model.matrix(attr(frame, "terms"), frame)
  intercept <- colnames(x)[1] == "(Intercept)"
  set <- list(source = credit(name), yi = frame[[1]][, 1], vi = frame[[1]][, 2])
  if (ncol(x) > intercept) {
    set[c("mods", "intercept")] <- list(if (intercept) x[, -1, drop = FALSE] else x, intercept)
  }
  c(set, lapply(list(...), function(column) {
    values <- table[rownames(frame), column]
    match(values, unique(values))
  }))
}

# Several effects from one study, district or trial.
clustered_sets <- function() {
  list(
    `clustered/assink2016` = regression_set("assink2016", ~1, cluster = "study"),
    `clustered/assink2016~year+deltype` = regression_set(
      "assink2016", ~ year + deltype, cluster = "study"
    ),
    `clustered/berkey1998` = regression_set("berkey1998", ~1, cluster = "trial"),
    `clustered/berkey1998~outcome-1` = regression_set(
      "berkey1998", ~ outcome - 1, cluster = "trial"
    ),
    `clustered/bcg~ablat+alloc` = regression_set("bcg", ~ ablat + alloc, cluster = "trial"),
    `clustered/kalaian1996~outcome+log(hrs)` = regression_set(
      "kalaian1996", ~ outcome + log(hrs), cluster = "study"
    ),
    `clustered/konstantopoulos2011` = regression_set(
      "konstantopoulos2011", ~1, cluster = "district"
    ),
    `clustered/konstantopoulos2011~year` = regression_set(
      "konstantopoulos2011", ~ I(year - 1989), cluster = "district"
    ),
    `clustered/riley2003~outcome` = regression_set("riley2003", ~outcome, cluster = "study")
  )
}

# With the year as it is, metafor's normal equations lose the eighth digit of DFFITS.
centred_sets <- function() {
  list(`centred/bcg~ablat+year` = regression_set("bcg", ~ ablat + I(year - 1966)))
}

# With the studies' sizes, for the tests of asymmetry that use them.
sized_sets <- function() {
  sized <- function(name, formula, size) {
    c(regression_set(name, formula), list(ni = eval(substitute(size), published_table(name))))
  }
  list(
    `sized/bcg` = sized("bcg", ~1, tpos + tneg + cpos + cneg),
    `sized/bcg~ablat` = sized("bcg", ~ablat, tpos + tneg + cpos + cneg),
    `sized/egger2001` = sized("egger2001", ~1, n1i + n2i),
    `sized/hine1989` = sized("hine1989", ~1, n1i + n2i),
    `sized/normand1999` = sized("normand1999", ~1, n1i + n2i)
  )
}

# Raw counts, means and correlations, for the effect measures.
raw_columns <- function(name, ...) {
  c(list(source = credit(name)), eval(substitute(list(...)), from_metadat(name)))
}

raw_sets <- function() {
  means <- function(name) {
    c(
      list(source = credit(name)), from_metadat(name)[c("m1i", "sd1i", "n1i", "m2i", "sd2i", "n2i")]
    )
  }
  list(
    `raw/bcg` = raw_columns("bcg", ai = tpos, bi = tneg, ci = cpos, di = cneg),
    `raw/nielweise2007` = raw_columns(
      "nielweise2007", ai = ai, bi = n1i - ai, ci = ci, di = n2i - ci
    ),
    `raw/zero-cells` = list(
      source = "constructed",
      ai = c(0, 0, 9, 9, 3, 4, NA), bi = c(9, 9, 0, 0, 6, 5, 2),
      ci = c(0, 2, 8, 0, 0, 2, 0), di = c(8, 6, 0, 8, 8, 6, 7)
    ),
    `raw/normand1999` = means("normand1999"),
    `raw/curtis1998` = means("curtis1998"),
    `raw/molloy2014` = raw_columns("molloy2014", ri = ri, ni = ni),
    `raw/pritz1997` = raw_columns("pritz1997", xi = xi, mi = ni - xi)
  )
}
