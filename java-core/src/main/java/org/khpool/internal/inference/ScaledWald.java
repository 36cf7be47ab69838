package org.khpool.internal.inference;

import org.khpool.inference.Conclusion;
import org.khpool.inference.Estimate;
import org.khpool.inference.Inference;
import org.khpool.inference.OmnibusTest;
import org.khpool.internal.numerics.Tails;

/**
 * The conventional variance times a factor, with one t or normal distribution for all contrasts.
 */
record ScaledWald(Inference used, LinearFit fit, double varianceFactor, double df, double level)
    implements Procedure {

  static ScaledWald normal(LinearFit fit, double level) {
    return new ScaledWald(Inference.Z, fit, 1, Double.POSITIVE_INFINITY, level);
  }

  static ScaledWald student(LinearFit fit, double level) {
    return new ScaledWald(Inference.T, fit, 1, fit.model().df(), level);
  }

  static ScaledWald knappHartung(LinearFit fit, double level) {
    return new ScaledWald(Inference.KNHA, fit, fit.q(), fit.model().df(), level);
  }

  /** For two procedures on one fit, the first coefficient's answer holds for every contrast. */
  boolean isNarrowerThan(ScaledWald other) {
    return firstMargin() < other.firstMargin();
  }

  private double firstMargin() {
    return Tails.critical(1 - level, df)
        * Math.sqrt(varianceFactor * fit.centredCovariance()[0][0]);
  }

  @Override
  public Conclusion conclude(double[] contrast) {
    double se = Math.sqrt(varianceFactor * fit.variance(contrast));
    return Conclusion.of(new Estimate(fit.value(contrast), se, df, level), used);
  }

  @Override
  public double[][] covariance(double[][] contrasts) {
    return fit.covariance(contrasts, varianceFactor);
  }

  @Override
  public OmnibusTest test(double[][] contrasts, double[] values) {
    double chiSquare = WaldStatistic.of(this, contrasts, values);
    return new OmnibusTest(
        Double.isInfinite(df) ? chiSquare : chiSquare / contrasts.length, contrasts.length, df);
  }
}
