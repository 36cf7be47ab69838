package org.khpool.validation.referee;

import static org.khpool.validation.referee.Decimals.WORKING;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Fits one data set by the textbook formulas, in 100 digits.
 *
 * <p>With weights A, which are the user's or else 1/(v + tau2), b = (X'AX)^-1 X'Ay. Its
 * Knapp-Hartung variance is q (X'AX)^-1 X'A diag(v + tau2) AX (X'AX)^-1, where q = sum((y -
 * Xb)^2/(v + tau2)) / (k - p) at the inverse-variance b. The user's weights enter tau2 for GENQ and
 * GENQM only.
 *
 * <p>Before rounding, tau2 is good to 50 digits of tau2 + min(v). For GENQM the probability that
 * defines it is good to 30 decimals, which leaves 25 digits unless tau2 is a tiny part of the
 * variance of Q. What is 0 only by cancellation, like the variance of a perfect fit, may come out
 * as a trace of rounding instead.
 *
 * <p>An instance keeps what it has solved, and is not thread-safe.
 */
public final class Referee {
  /** The most studies for which GENQM is offered: its cost grows faster than k^2. */
  public static final int MAX_STUDIES_FOR_GENQM = 200;

  private final Model model;
  private final BigDecimal @Nullable [] userWeights;
  private final Estimators estimators;
  private final Map<String, Result> solved = new HashMap<>();

  /**
   * A fit, rounded to double precision.
   *
   * @param tau2 the between-study variance
   * @param coefficients one for each column of the model matrix
   * @param variances the diagonal of the coefficients' Knapp-Hartung variance
   */
  public record Result(double tau2, List<Double> coefficients, List<Double> variances) {}

  private Referee(Model model, BigDecimal @Nullable [] userWeights) {
    this.model = model;
    this.userWeights = userWeights;
    estimators = new Estimators(model, userWeights);
  }

  /**
   * A referee for one data set.
   *
   * @param yi the effects
   * @param vi their variances, all positive
   * @param xColumns the model matrix by column, with any intercept; of full rank, with k &gt; p
   * @param weights the user's weights, or null for inverse-variance weights
   */
  public static Referee of(
      double[] yi, double[] vi, double[][] xColumns, double @Nullable [] weights) {
    int k = yi.length;
    require(xColumns.length > 0 && k > xColumns.length, "The referee needs k > p > 0.");
    require(
        vi.length == k
            && Arrays.stream(xColumns).allMatch(column -> column.length == k)
            && (weights == null || weights.length == k),
        "Every input needs one value for each study.");
    require(Arrays.stream(vi).allMatch(v -> v > 0), "Variances must be positive.");
    require(
        weights == null || Arrays.stream(weights).allMatch(a -> a >= 0),
        "Weights must not be negative.");
    return new Referee(new Model(yi, vi, xColumns), weights == null ? null : Decimals.of(weights));
  }

  /** False only for GENQM with more than {@link #MAX_STUDIES_FOR_GENQM} studies. */
  public boolean canSolve(String method) {
    return !method.equals("GENQM") || model.k() <= MAX_STUDIES_FOR_GENQM;
  }

  /**
   * Fits the model.
   *
   * @param method REML, ML, PM, EB, SJIT, DLIT5, PMM, DL, HE, HS, HSk, SJ, DLIT or EE; or, given
   *     weights, GENQ or GENQM
   * @throws IllegalArgumentException for any other method, or one that {@link #canSolve} denies
   */
  public Result solve(String method) {
    require(canSolve(method), "Too many studies for the referee's " + method + ".");
    return solved.computeIfAbsent(
        Estimators.canonicalName(method), name -> resultAt(estimators.tau2(name)));
  }

  private Result resultAt(BigDecimal tau2) {
    LeastSquares fit = model.fitWith(userWeights == null ? model.weightsAt(tau2) : userWeights);
    BigDecimal q = model.fitAt(tau2).q().divide(BigDecimal.valueOf(model.df()), WORKING);
    return new Result(
        tau2.doubleValue(),
        Arrays.stream(fit.coefficients()).map(BigDecimal::doubleValue).toList(),
        Arrays.stream(fit.sandwich(model.variancesAt(tau2)))
            .map(variance -> variance.multiply(q).doubleValue())
            .toList());
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }
}
