# The follow-ups that stored-cases.R does not replay. Expected values are metafor's.

plain <- kh_pool(y, v)
sloped <- kh_pool(yi, vi, mods = cbind(ablat, year), data = trials)

expect("anova of coefficients", anova(sloped, btt = 2)$QMp, 0.033168215)
expect("anova of a contrast", anova(sloped, X = c(1, 30, 1960))$pval, 0.0088429384)
expect(
  "anova of nested models",
  anova(update(sloped, method = "ML"), kh_pool(trials, method = "ML"))$LRT,
  10.037922
)
expect("rstandard", rstandard(plain)$z, c(-1.3599056, 1.2515691, -0.26803575, 0.53793173))
expect("rstudent", rstudent(plain)$z, c(-2.1168074, 1.7340127, -0.26731665, 0.48653478))
expect("hatvalues", hatvalues(plain), c(0.30878449, 0.24526014, 0.26331701, 0.18263836))
expect("cooks.distance", cooks.distance(plain), c(0.81687845, 0.84797735, 0.066808502, 0.05491967))
expect("dfbetas", dfbetas(plain)$intrcpt, c(-1.3117156, 1.175799, -0.21649056, 0.20322687))
expect(
  "kh_influence", kh_influence(plain)$inf$cov.r, c(0.74811532, 0.79934963, 1.9288209, 1.6467856)
)
expect("kh_blup", kh_blup(plain)$pi.ub, c(0.58772918, 1.3673913, 0.98587071, 1.3531153))
expect("kh_ranef", kh_ranef(plain)$pred, c(-0.31834442, 0.27284812, -0.059817256, 0.10531356))
expect("deviance", c(deviance(sloped), df.residual(sloped)), c(16.213748, 10))
expect("leave-one-out with moderators", kh_leave1out(sloped)$tau2[1], 0.13169629)
expect("classical Egger test", kh_egger(plain, model = "lm")$pval, 0.18646035)
expect("exact permutations", kh_permute(plain, exact = TRUE)$pval, 0.125)
expect(
  "predict", predict(sloped, c(30, 1960), transf = exp, digits = 2, addx = TRUE)$pi.ub, 1.2432349
)
expect("named newmods", predict(sloped, cbind(ye = 1960, abl = 30))$pred, -0.64703241)
