package org.khpool.bulk;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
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

  private final double[] pValues;
  private final int arrangements;
  private final boolean exact;

  private Permutation(double[] pValues, int arrangements, boolean exact) {
    this.pValues = pValues;
    this.arrangements = arrangements;
    this.exact = exact;
  }

  /**
   * Runs the test.
   *
   * @param fit the observed fit, whose settings are used throughout
   * @param limit the most arrangements to fit; if there are no more than this, the test is exact
   * @param seed fixes the choice of arrangements otherwise
   * @param progress a watcher
   */
  public static Permutation run(Fit fit, int limit, long seed, Progress progress) {
    if (limit < 1) {
      throw new InputException("`iter` must be at least 1");
    }
    Arrangements all = Arrangements.of(fit);
    boolean exact = all.count() <= limit;
    int total = (int) Math.min(all.count(), limit);
    double[] observed = statistics(fit);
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
                extreme[j] += permuted[j] < observed[j] - TIE ? 0 : 1;
              }
            });
    double[] pValues = new double[observed.length];
    Arrays.setAll(
        pValues,
        j ->
            Double.isNaN(observed[j])
                ? Double.NaN
                : counts.stream().mapToDouble(extreme -> extreme[j]).sum() / total);
    return new Permutation(pValues, total, exact);
  }

  /** The size of each coefficient's statistic, then the omnibus statistic. */
  private static double[] statistics(Fit fit) {
    return DoubleStream.concat(
            fit.coefficients().stream().mapToDouble(b -> Math.abs(b.statistic())),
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

  /** Returns the number of arrangements fitted. */
  public int arrangements() {
    return arrangements;
  }

  /** Returns whether those were all there are. */
  public boolean isExact() {
    return exact;
  }
}
