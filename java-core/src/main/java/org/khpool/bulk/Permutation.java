package org.khpool.bulk;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import org.khpool.inference.Estimate;
import org.khpool.inference.Interval;
import org.khpool.internal.numerics.Vectors;
import org.khpool.pooling.Fit;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/**
 * The permutation test: the share of rearrangements, the observed one among them, whose statistic
 * is at least as far from zero as the observed one. Signs are flipped in plain pooling, and the
 * rows of the model matrix are permuted otherwise. tau2 is estimated anew each time.
 */
public final class Permutation {
  /** Statistics this close count as tied, since rounding must not decide a count. */
  private static final double TIE = 0x1p-26;

  /** A bound is sought up to 2 to this power of standard errors from the estimate. */
  private static final int DOUBLINGS = 10;

  /** These leave a bound within 1e-4 of its distance from the estimate, or of a standard error. */
  private static final int HALVINGS = 14;

  /** The most statistics that are kept, so that a long test needs no more memory than a short. */
  private static final int MOST_KEPT = 1_000_000;

  private final double[] pValues;
  private final double[][] kept;
  private final int arrangements;
  private final boolean exact;

  private Permutation(double[] pValues, double[][] kept, int arrangements, boolean exact) {
    this.pValues = pValues;
    this.kept = kept;
    this.arrangements = arrangements;
    this.exact = exact;
  }

  /** Returns the number of fits that an exact test takes; it may be infinite. */
  public static double countArrangements(Fit fit) {
    return Arrangements.of(fit).count();
  }

  /**
   * Runs the test.
   *
   * @param fit the observed fit, whose settings are used throughout
   * @param limit the most arrangements to fit; if there are no more than this, the test is exact
   * @param seed fixes the choice of arrangements otherwise
   * @param progress a watcher
   * @throws InputException for clustered effects, pooled counts, or a test without a statistic
   */
  public static Permutation run(Fit fit, int limit, long seed, Progress progress) {
    if (limit < 1) {
      throw new InputException("`iter` must be at least 1");
    }
    Arrangements all = Arrangements.of(fit);
    boolean exact = all.count() <= limit;
    int total = (int) Math.min(all.count(), limit);
    double[] observed = statistics(fit);
    double[][] kept = new double[observed.length][total <= MOST_KEPT / observed.length ? total : 0];
    List<int[]> counts =
        Blocks.accumulate(
            total,
            progress,
            () -> new int[observed.length],
            (extreme, i) -> {
              Studies studies =
                  exact ? all.get(i) : i == 0 ? fit.studies() : all.random(Blocks.random(seed, i));
              double[] permuted = statistics(fit.analysis().fit(studies));
              for (int j = 0; j < observed.length; j++) {
                // A statistic is undefined only for a perfect fit, which is extreme.
                extreme[j] += Math.abs(permuted[j]) < Math.abs(observed[j]) - TIE ? 0 : 1;
                if (i < kept[j].length) {
                  kept[j][i] = permuted[j];
                }
              }
            });
    double[] pValues = new double[observed.length];
    Arrays.setAll(
        pValues,
        j ->
            Double.isNaN(observed[j])
                ? Double.NaN
                : counts.stream().mapToDouble(extreme -> extreme[j]).sum() / total);
    return new Permutation(pValues, kept, total, exact);
  }

  /**
   * Returns the values of a coefficient that the test does not reject at the fit's level. Each is
   * tested by taking its contribution out of the effects. A side on which the arrangements are too
   * few to reject anything is infinite. It costs about 35 {@linkplain #run runs}.
   *
   * @param coefficient its zero-based position
   */
  public static Interval interval(
      Fit fit, int coefficient, int limit, long seed, Progress progress) {
    if (coefficient < 0 || coefficient >= fit.p()) {
      throw new InputException(
          "`permci` refers to a coefficient that the model lacks: it has " + fit.p());
    }
    int moderator = coefficient - (fit.studies().hasIntercept() ? 1 : 0);
    double[] column =
        moderator < 0
            ? Vectors.plus(new double[fit.k()], 1)
            : fit.studies().moderator(fit.keptModerators()[moderator]);
    double alpha = 1 - fit.analysis().level();
    DoublePredicate isRejected =
        value -> {
          double[] effects = fit.studies().effects();
          Vectors.addMultiple(effects, -value, column);
          Fit shifted = fit.analysis().fit(fit.studies().withEffects(effects));
          return run(shifted, limit, seed, progress).pValues[coefficient] <= alpha + TIE;
        };
    Estimate estimate = fit.coefficients().get(coefficient);
    return new Interval(
        bound(estimate.value(), -estimate.standardError(), isRejected),
        bound(estimate.value(), estimate.standardError(), isRejected));
  }

  private static double bound(double start, double step, DoublePredicate isRejected) {
    double inside = 0;
    double outside = step;
    for (int doubled = 0; !isRejected.test(start + outside); doubled++) {
      if (doubled == DOUBLINGS) {
        return step * Double.POSITIVE_INFINITY;
      }
      inside = outside;
      outside *= 2;
    }
    for (int halved = 0; halved < HALVINGS; halved++) {
      double middle = (inside + outside) / 2;
      if (isRejected.test(start + middle)) {
        outside = middle;
      } else {
        inside = middle;
      }
    }
    return start + outside;
  }

  /** Each coefficient's statistic, then the omnibus statistic. */
  private static double[] statistics(Fit fit) {
    return DoubleStream.concat(
            fit.coefficients().stream().mapToDouble(Estimate::statistic),
            DoubleStream.of(fit.omnibusTest().statistic()))
        .toArray();
  }

  /** Returns the two-sided p-value of each coefficient. */
  public double[] pValues() {
    return Arrays.copyOf(pValues, pValues.length - 1);
  }

  /** Returns the p-value of the omnibus test. */
  public double omnibusPValue() {
    return pValues[pValues.length - 1];
  }

  /**
   * Returns the statistic of the coefficient at this zero-based position under each arrangement;
   * none if the test had over a million statistics in all.
   */
  public double[] permutedStatistics(int coefficient) {
    return kept[Objects.checkIndex(coefficient, kept.length - 1)].clone();
  }

  /** Returns the omnibus statistics, as {@link #permutedStatistics} does a coefficient's. */
  public double[] permutedOmnibusStatistics() {
    return kept[kept.length - 1].clone();
  }

  /** Returns the number of arrangements fitted. */
  public int arrangements() {
    return arrangements;
  }

  /** Returns whether those were all there are. */
  public boolean isExact() {
    return exact;
  }
}
