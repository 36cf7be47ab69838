package org.khpool.internal.bayes;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.khpool.studies.InputException;

/**
 * Equal effects, which can make the posterior of the HKSJ model improper.
 *
 * <p>As phi goes to 0, an observation at its study's true effect contributes 1 / phi to the
 * likelihood and any other contributes phi^nu, where nu = K - 1. The priors are flat there, so the
 * posterior is proper if and only if both of these hold:
 *
 * <ul>
 *   <li>tau fixed: the sum over studies of nu (n - m) - (m - 1) exceeds -1, where m of a study's n
 *       observations share its commonest value;
 *   <li>tau shrinking with phi: nu (N - M) - M exceeds -3, where M of all N observations share the
 *       commonest value.
 * </ul>
 */
final class Ties {
  /** Effects this close, relative to their size, differ by rounding only. */
  private static final double TOLERANCE = 1e-10;

  private Ties() {}

  static void requireProperPosterior(Observations data) {
    int nu = data.degreesOfFreedom();
    int exponent = 0;
    IntStream.Builder tiedWithin = IntStream.builder();
    for (int[] study : data.studies()) {
      int[] tied = largestTie(data.effects(), study);
      exponent += nu * (study.length - tied.length) - (tied.length - 1);
      if (tied.length > 1) {
        Arrays.stream(tied).forEach(tiedWithin);
      }
    }
    if (exponent <= -1) {
      throw improper("within a study", tiedWithin.build().sorted().toArray());
    }
    int[] tied = largestTie(data.effects(), IntStream.range(0, data.size()).toArray());
    if (nu * (data.size() - tied.length) - tied.length <= -3) {
      throw improper("across studies", Arrays.stream(tied).sorted().toArray());
    }
  }

  /** Returns the least distance between effects that are not tied; infinite if all are. */
  static double smallestGap(double[] effects) {
    double[] sorted = effects.clone();
    Arrays.sort(sorted);
    double gap = Double.POSITIVE_INFINITY;
    for (int i = 1; i < sorted.length; i++) {
      if (!areTied(sorted[i - 1], sorted[i])) {
        gap = Math.min(gap, sorted[i] - sorted[i - 1]);
      }
    }
    return gap;
  }

  private static int[] largestTie(double[] effects, int[] positions) {
    int[] sorted =
        Arrays.stream(positions)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> effects[i]))
            .mapToInt(i -> i)
            .toArray();
    int[] largest = {};
    int start = 0;
    for (int end = 1; end <= sorted.length; end++) {
      if (end == sorted.length || !areTied(effects[sorted[end - 1]], effects[sorted[end]])) {
        if (end - start > largest.length) {
          largest = Arrays.copyOfRange(sorted, start, end);
        }
        start = end;
      }
    }
    return largest;
  }

  private static boolean areTied(double a, double b) {
    return Math.abs(a - b) <= TOLERANCE * Math.max(Math.abs(a), Math.abs(b));
  }

  private static InputException improper(String where, int[] positions) {
    return new InputException(
        "The \"hksj\" model has no proper posterior (the \"t_approx\" model has one), because phi"
            + " collapses to 0 when `yi` is identical "
            + where,
        positions);
  }
}
