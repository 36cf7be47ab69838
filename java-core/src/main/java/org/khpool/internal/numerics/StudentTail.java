package org.khpool.internal.numerics;

/**
 * P(T^2 &gt; f) for a few whole degrees of freedom, where a series of powers is several times
 * faster than the incomplete beta function. The relative error is below 1e-13.
 *
 * <p>With tan(a)^2 = f / df, the tail is proportional to the integral of cos^(df-1) from a to pi/2.
 * Integration by parts gives tail(n) - tail(n + 2) = sin(a) term(n), where term(n + 2) = term(n)
 * cos(a)^2 (n + 1) / (n + 2), term(0) = 1 and term(1) = (2 / pi) cos(a).
 */
final class StudentTail {
  private static final int MOST_DF = 30;

  /** A smaller difference has lost too many digits. */
  private static final double SMALLEST_DIFFERENCE = 0.01;

  private static final double EPSILON = Math.ulp(1.0);

  private StudentTail() {}

  static boolean applies(double f, double df) {
    return df >= 1 && df <= MOST_DF && df == Math.rint(df) && f >= 0 && f <= Double.MAX_VALUE;
  }

  static double of(double f, int df) {
    double cosSquared = df / (df + f);
    double sin = Math.sqrt(f / (df + f));
    boolean isOdd = df % 2 == 1;
    double term = isOdd ? 2 / Math.PI * Math.sqrt(cosSquared) : 1;
    double before = 0;
    for (int n = df % 2; n < df; n += 2) {
      before += term;
      term *= cosSquared * (n + 1) / (n + 2);
    }
    // A geometric series from this term, term / sin, bounds the tail closely from above.
    if (term >= SMALLEST_DIFFERENCE * sin) {
      return (isOdd ? 2 / Math.PI * Math.atan(Math.sqrt(df / f)) : 1) - sin * before;
    }
    double after = 0;
    for (int n = df; term > EPSILON * after; n += 2) {
      after += term;
      term *= cosSquared * (n + 1) / (n + 2);
    }
    return sin * after;
  }
}
