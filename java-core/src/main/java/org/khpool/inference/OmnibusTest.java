package org.khpool.inference;

import org.khpool.internal.numerics.Tails;

/**
 * An F or chi-square test of several quantities at once.
 *
 * @param statistic F, or chi-square if {@code denominatorDf} is infinite; NaN if there is none
 * @param df the number of quantities tested
 * @param denominatorDf the denominator degrees of freedom of F
 */
public record OmnibusTest(double statistic, int df, double denominatorDf) {
  /** Returns the upper tail probability; 1 if nothing is tested. */
  public double pValue() {
    if (Double.isNaN(statistic)) {
      return Double.NaN;
    }
    if (df == 0) {
      return 1;
    }
    return Double.isInfinite(denominatorDf)
        ? Tails.chiSquare(statistic, df)
        : Tails.fisher(statistic, df, denominatorDf);
  }
}
