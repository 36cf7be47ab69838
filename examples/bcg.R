# Does the BCG vaccine prevent tuberculosis? Thirteen trials, from Colditz et al. (1994).
library(khpool)

trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
fit <- kh_pool(yi, vi, data = trials, slab = paste(author, year))
summary(fit)
