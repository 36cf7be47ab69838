package org.khpool.validation.referee;

import static java.math.BigDecimal.ONE;
import static java.math.BigDecimal.ZERO;
import static org.khpool.validation.referee.Decimals.HALF;
import static org.khpool.validation.referee.Decimals.WORKING;

import java.math.BigDecimal;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The estimators of tau2, each as its defining equation. All are truncated at 0. */
final class Estimators {
  private static final int GENQM_DIGITS = 28;

  private final Model model;
  private final BigDecimal @Nullable [] userWeights;
  private final BigDecimal k;
  private final BigDecimal df;
  private @Nullable Likelihood likelihood;

  Estimators(Model model, BigDecimal @Nullable [] userWeights) {
    this.model = model;
    this.userWeights = userWeights;
    k = BigDecimal.valueOf(model.k());
    df = BigDecimal.valueOf(model.df());
  }

  /** One name for the methods that solve the same equation. */
  static String canonicalName(String method) {
    return Set.of("EB", "SJIT", "DLIT5").contains(method) ? "PM" : method;
  }

  BigDecimal tau2(String method) {
    return switch (canonicalName(method)) {
      case "REML" -> likelihood().maximizer(true);
      case "ML" -> likelihood().maximizer(false);
      case "PM" -> whereQEquals(df);
      case "PMM" -> whereQEquals(ChiSquare.median(model.df()));
      case "DL" -> moments(model.fitAt(ZERO));
      case "HE" -> moments(model.unweightedFit());
      case "HS" -> hunterSchmidt(ONE);
      case "HSk" -> hunterSchmidt(k.divide(df, WORKING));
      case "SJ" -> sidikJonkman();
      case "DLIT" -> iteratedDerSimonianLaird();
      case "GENQ" -> moments(model.fitWith(requireWeights(method)));
      case "GENQM" -> whereQIsItsMedian(requireWeights(method));
      case "EE" -> ZERO;
      default -> throw new IllegalArgumentException("The referee has no method " + method + ".");
    };
  }

  private Likelihood likelihood() {
    if (likelihood == null) {
      likelihood = new Likelihood(model);
    }
    return likelihood;
  }

  private BigDecimal whereQEquals(BigDecimal target) {
    return truncatedRoot(t -> model.fitAt(t).q().subtract(target));
  }

  /** Solves Q = tr(PV) + t tr(P). */
  private BigDecimal moments(LeastSquares fit) {
    BigDecimal excess = fit.q().subtract(fit.expectedQ(model.variancesAt(ZERO)));
    return excess.divide(fit.traceOfP(), WORKING).max(ZERO);
  }

  private BigDecimal hunterSchmidt(BigDecimal correction) {
    LeastSquares fit = model.fitAt(ZERO);
    return fit.q().multiply(correction).subtract(k).divide(fit.traceOfW(), WORKING).max(ZERO);
  }

  private BigDecimal sidikJonkman() {
    BigDecimal start = model.varianceOfEffects();
    return start.multiply(model.fitAt(start).q()).divide(df, WORKING);
  }

  /** Q(t) falls and t tr(P(t)) rises, so there is one root at most. */
  private BigDecimal iteratedDerSimonianLaird() {
    return truncatedRoot(
        t -> {
          LeastSquares fit = model.fitAt(t);
          return fit.q().subtract(df).subtract(t.multiply(fit.traceOfP()), WORKING);
        });
  }

  private BigDecimal whereQIsItsMedian(BigDecimal[] weights) {
    LeastSquares fit = model.fitWith(weights);
    BigDecimal q = fit.q();
    BigDecimal meanAtZero = fit.expectedQ(model.variancesAt(ZERO));
    // Q has variance 2 sum(lambda^2) and is at least max(lambda) times a chi-square with 1 df. One
    // or the other puts its median above a tenth of its mean, so a smaller q needs no inversion.
    if (q.multiply(BigDecimal.TEN).compareTo(meanAtZero) < 0) {
      return ZERO;
    }
    QDistribution distribution = new QDistribution(model, weights);
    RootFinder finder =
        new RootFinder(
            t -> distribution.cdf(q, t).subtract(HALF), model.smallestVariance(), GENQM_DIGITS);
    // The median is below the mean (Szekely and Bakirov 2003), by about 2/(3 df) of it or more.
    // So the root lies above the moment estimate, and steps that start that small bracket it well.
    BigDecimal start = moments(fit);
    BigDecimal firstStep = q.divide(fit.traceOfP().multiply(df), WORKING);
    return finder.rootFrom(start, t -> t.add(t.subtract(start)).add(firstStep, WORKING));
  }

  private BigDecimal truncatedRoot(UnaryOperator<BigDecimal> decreasing) {
    return new RootFinder(decreasing, model.smallestVariance(), RootFinder.FULL_DIGITS)
        .truncatedRoot();
  }

  private BigDecimal[] requireWeights(String method) {
    if (userWeights == null) {
      throw new IllegalArgumentException(method + " needs weights.");
    }
    return userWeights;
  }
}
