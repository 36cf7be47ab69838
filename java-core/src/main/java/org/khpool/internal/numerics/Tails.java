package org.khpool.internal.numerics;

import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.InverseErfc;
import org.apache.commons.numbers.gamma.RegularizedBeta;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.TDistribution;
import org.jspecify.annotations.Nullable;

/**
 * Tail probabilities and critical values. Tails come from survival functions, so they keep their
 * relative accuracy down to 1e-300. Infinite degrees of freedom mean the normal distribution.
 */
public final class Tails {
  private static final double ROOT_TWO = Math.sqrt(2);

  /** Beyond this, t squared overflows, and the tail is a pure power of t. */
  private static final double POWER_TAIL_START = 1e100;

  private record Critical(double alpha, double df, double value) {}

  // Inverting t costs as much as ten small fits. Entries are immutable, so races are harmless.
  private static final @Nullable Critical[] RECENT = new Critical[1024];

  private Tails() {}

  /** Returns P(|T| &gt; |t|). */
  public static double twoSided(double t, double df) {
    double size = Math.abs(t);
    if (Double.isInfinite(df)) {
      return Erfc.value(size / ROOT_TWO);
    }
    if (size > POWER_TAIL_START) {
      return twoSided(POWER_TAIL_START, df) * Math.pow(POWER_TAIL_START / size, df);
    }
    return fisher(size * size, 1, df);
  }

  /** Returns P(Z &gt; z) for a standard normal Z. */
  public static double normalAbove(double z) {
    return Erfc.value(z / ROOT_TWO) / 2;
  }

  /** Returns P(F &gt; f). */
  public static double fisher(double f, double numeratorDf, double denominatorDf) {
    if (numeratorDf == 1 && StudentTail.applies(f, denominatorDf)) {
      return StudentTail.of(f, (int) denominatorDf);
    }
    double scaled = numeratorDf * f;
    double total = scaled + denominatorDf;
    // Pass whichever of x and 1 - x is the smaller, since only that one is accurate.
    return scaled > denominatorDf
        ? RegularizedBeta.value(denominatorDf / total, denominatorDf / 2, numeratorDf / 2)
        : RegularizedBeta.complement(scaled / total, numeratorDf / 2, denominatorDf / 2);
  }

  /** Returns P(X &gt; x) for a chi-square X. */
  public static double chiSquare(double x, double df) {
    return x == Double.POSITIVE_INFINITY ? 0 : RegularizedGamma.Q.value(df / 2, x / 2);
  }

  /** Returns the x with P(X &gt; x) = {@code tail} for a chi-square X. */
  public static double chiSquareUpperQuantile(double tail, double df) {
    return ChiSquaredDistribution.of(df).inverseSurvivalProbability(tail);
  }

  /** Returns the c with P(|T| &gt; c) = {@code alpha}. */
  public static double critical(double alpha, double df) {
    int slot = Math.floorMod((int) df + Double.hashCode(alpha), RECENT.length);
    Critical known = RECENT[slot];
    if (known == null || known.alpha != alpha || known.df != df) {
      double value =
          Double.isInfinite(df)
              ? ROOT_TWO * InverseErfc.value(alpha)
              : TDistribution.of(df).inverseSurvivalProbability(alpha / 2);
      known = new Critical(alpha, df, value);
      RECENT[slot] = known;
    }
    return known.value;
  }
}
