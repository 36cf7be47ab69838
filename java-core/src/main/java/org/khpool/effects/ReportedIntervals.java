package org.khpool.effects;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.khpool.effects.Effects.Effect;
import org.khpool.internal.numerics.Tails;
import org.khpool.studies.InputException;

/**
 * Effects from estimates reported with normal-theory confidence intervals: on the analysis scale,
 * the standard error is the width divided by 2 z.
 */
public final class ReportedIntervals {
  /** How far from the middle an estimate may lie, as a share of the interval's width. */
  private static final double OFF_CENTRE = 0.1;

  private final double[] estimate;
  private final double[] lower;
  private final double[] upper;

  private ReportedIntervals(double[] estimate, double[] lower, double[] upper) {
    this.estimate = estimate;
    this.lower = lower;
    this.upper = upper;
  }

  /** Takes the numbers as reported: ratios as ratios, correlations and proportions as such. */
  public static ReportedIntervals of(
      Measure measure, double[] estimate, double[] lower, double[] upper) {
    Check check = new Check(estimate.length);
    ReportedIntervals intervals =
        new ReportedIntervals(
            transform(check, measure, "estimate", estimate),
            transform(check, measure, "ci.lb", lower),
            transform(check, measure, "ci.ub", upper));
    // The bounds of a Wald interval may leave the range, but the estimate cannot.
    String hint = measure.highest() == 1 ? ", which is not a percentage" : "";
    check
        .reject(
            "`estimate` is impossible for " + measure + hint,
            i -> estimate[i] < measure.lowest() || estimate[i] > measure.highest())
        .reject("`ci.lb` is not below `ci.ub`", i -> lower[i] >= upper[i])
        .reject(
            "`estimate` lies outside its interval",
            i -> estimate[i] < lower[i] || estimate[i] > upper[i]);
    return intervals;
  }

  private static double[] transform(Check check, Measure measure, String name, double[] values) {
    check.values(
        name,
        values,
        "is impossible for " + measure + " on its natural scale",
        x -> !Double.isNaN(x) && !Double.isFinite(measure.toAnalysisScale(x)));
    return Arrays.stream(values).map(measure::toAnalysisScale).toArray();
  }

  /** Returns the effects, given the intervals' confidence level, such as 0.95. */
  public Effects effects(double level) {
    if (!(level > 0 && level < 1)) {
      throw new InputException("`level` must lie between 0 and 1, but is " + level);
    }
    double z = Tails.critical(1 - level, Double.POSITIVE_INFINITY);
    return new Effects(
        estimate.length,
        i ->
            Double.isNaN(estimate[i] + lower[i] + upper[i])
                ? Effect.omitted(Effects.Omission.MISSING)
                : new Effect(estimate[i], Math.pow((upper[i] - lower[i]) / (2 * z), 2)));
  }

  /**
   * Returns the zero-based positions of studies whose estimate is far from the middle of its
   * interval, which suggests a typing error or the wrong scale.
   */
  public int[] lopsided() {
    return IntStream.range(0, estimate.length)
        .filter(
            i ->
                Math.abs(estimate[i] - (lower[i] + upper[i]) / 2)
                    > OFF_CENTRE * (upper[i] - lower[i]))
        .toArray();
  }
}
