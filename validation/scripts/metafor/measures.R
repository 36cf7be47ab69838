# Further effect measures with their back-transformations, and the pooling of counts.

more_raw_sets <- function() {
  tables <- function(name) raw_columns(name, ai = ai, bi = n1i - ai, ci = ci, di = n2i - ci)
  constructed <- function(...) list(source = "constructed", ...)
  list(
    `raw/egger2001` = tables("egger2001"),
    `raw/hine1989` = tables("hine1989"),
    `raw/lau1992` = tables("lau1992"),
    `raw/li2007` = tables("li2007"),
    `raw/hart1999` = raw_columns("hart1999", x1i = x1i, t1i = t1i, x2i = x2i, t2i = t2i),
    `raw/nielweise2008` = raw_columns("nielweise2008", x1i = x1i, t1i = t1i, x2i = x2i, t2i = t2i),
    `raw/nielweise2008-rates` = raw_columns("nielweise2008", xi = x1i, ti = t1i),
    `raw/normand1999-means` = raw_columns("normand1999", mi = m1i, sdi = sd1i, ni = n1i),
    `raw/zero-rates` = constructed(
      x1i = c(0, 0, 7, 12), t1i = c(40, 55.5, 120, 300), x2i = c(0, 3, 0, 20),
      t2i = c(42, 50, 99.25, 310)
    ),
    `raw/zero-shares` = constructed(xi = c(0, 12, 3, 1, 250), mi = c(15, 0, 9, 400, 260)),
    `raw/changes` = constructed(
      m1i = c(31.5, 12, 8.25, 104, 3), m2i = c(27, 13.5, 8.25, 91, 1.2),
      sd1i = c(6.1, 4, 1.5, 19, 0.8), sd2i = c(7.3, 3.6, 2.25, 14, 1.1),
      ri = c(0.7, 0.45, 0, 0.92, -0.2), ni = c(24, 9, 60, 4, 350)
    )
  )
}

# The effects on their natural scale, by metafor's own inverses.
natural_effects <- function(measure, yi, set) {
  switch(measure,
    PETO = , PLN = , IRLN = , IRR = , ROM = exp(yi),
    PAS = metafor::transf.iarcsin(yi),
    PFT = metafor::transf.ipft(yi, set$xi + set$mi),
    IRS = metafor::transf.isqrt(yi),
    IRFT = metafor::transf.iirft(yi, set$ti),
    yi
  )
}

measure_fields <- function(row, set) {
  effects <- do.call(metafor::escalc, c(row$method, set[-1], evaluate_options(row$options, set)))
  yi <- as.vector(effects$yi)
  list(yi = yi, vi = effects$vi, natural = natural_effects(row$method, yi, set))
}

measure_plan <- function() {
  rules <- c("", "add=1", 'add=0.5;to="all"', 'add=0.25;to="if0all"', 'to="none"')
  tables <- c("raw/bcg", "raw/nielweise2007", "raw/zero-cells")
  rates <- c("raw/hart1999", "raw/nielweise2008", "raw/zero-rates")
  # Versions differ in whether these measures get a constant by default, so it is always stated.
  stated <- c("add=0", rules[-1])
  rbind(
    plan(tables, "PETO", "", c(rules, "drop00=TRUE")),
    plan(tables, "AS", "", stated),
    plan(c("raw/pritz1997", "raw/zero-shares"), "PLN", "", rules),
    plan(c("raw/pritz1997", "raw/zero-shares"), c("PAS", "PFT"), "", stated),
    plan("raw/nielweise2008-rates", c("IR", "IRLN"), "", rules),
    plan("raw/nielweise2008-rates", c("IRS", "IRFT"), "", stated),
    plan(rates, c("IRR", "IRD"), "", c(rules, "drop00=TRUE")),
    plan(rates, "IRSD", "", stated),
    plan("raw/normand1999-means", "MN", ""),
    plan("raw/changes", "MC", ""),
    plan("raw/changes", c("SMCC", "SMCR"), "", c("", 'vtype="LS2"')),
    plan("raw/normand1999", "ROM", ""),
    plan("raw/normand1999", "SMD", "", c('vtype="LS2"', 'vtype="UB"')),
    plan("raw/normand1999", "MD", "", 'vtype="HO"')
  )
}

count_fields <- function(row, set) {
  arguments <- c(set[-1], evaluate_options(row$options, set))
  fit <- do.call(if (row$method == "Peto") metafor::rma.peto else metafor::rma.mh, arguments)
  fit[c("k", "b", "se", "zval", "pval", "ci.lb", "ci.ub", "QE", "QEp", "I2", "H2")]
}

measure_kinds <- function() {
  tables <- paste0(
    "raw/", c("bcg", "nielweise2007", "zero-cells", "egger2001", "hine1989", "lau1992", "li2007")
  )
  measures <- paste0('measure="', c("OR", "RR", "RD"), '"')
  list(
    measures = list(
      notes = c(call = "escalc(<method>, <the data set's variables>, <options>), and its inverse"),
      plan = measure_plan(), run = measure_fields
    ),
    counts = list(
      notes = c(call = "rma.mh() or rma.peto(), of the data set's variables and <options>"),
      plan = rbind(
        plan(tables, "MH", "z", c(measures, paste0(measures, ";level=90"))),
        plan(tables, "Peto", "z", c("", "level=90"))
      ),
      run = count_fields
    )
  )
}
