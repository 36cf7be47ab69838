package org.khpool.internal.bayes;

import org.apache.commons.numbers.gamma.LogGamma;

/**
 * A normal or t prior centred on 0, perhaps folded onto the positive half of the line. The
 * library's t density is not used because its logarithm must stay finite however far out the search
 * for modes looks.
 */
public record Prior(double degrees, double scale, double logPeak, boolean folded) {
  /** The limit of ever wider normal priors. It is improper, so its log density is NaN. */
  static final Prior FLAT =
      new Prior(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, Double.NaN, false);

  static Prior halfNormal(double scale) {
    return new Prior(Double.POSITIVE_INFINITY, scale, normal(scale).logPeak + Math.log(2), true);
  }

  static Prior normal(double scale) {
    double logPeak = -Math.log(scale * Math.sqrt(2 * Math.PI));
    return new Prior(Double.POSITIVE_INFINITY, scale, logPeak, false);
  }

  static Prior student(double degrees, double scale) {
    return new Prior(degrees, scale, logStudentPeak(degrees) - Math.log(scale), false);
  }

  static Prior halfStudent(double degrees, double scale) {
    return new Prior(degrees, scale, logStudentPeak(degrees) + Math.log(2 / scale), true);
  }

  public double logDensity(double x) {
    if (folded && x < 0) {
      return Double.NEGATIVE_INFINITY;
    }
    double z = x / scale;
    return Double.isInfinite(degrees)
        ? logPeak - z * z / 2
        : logPeak - (degrees + 1) / 2 * Math.log1p(z * z / degrees);
  }

  private static double logStudentPeak(double degrees) {
    return LogGamma.value((degrees + 1) / 2)
        - LogGamma.value(degrees / 2)
        - Math.log(Math.PI * degrees) / 2;
  }
}
