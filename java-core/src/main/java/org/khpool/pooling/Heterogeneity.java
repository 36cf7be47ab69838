package org.khpool.pooling;

import org.khpool.inference.OmnibusTest;
import org.khpool.internal.regression.Model;
import org.khpool.internal.regression.WeightedFit;

/**
 * How much the studies differ beyond chance; with moderators, how much of that remains. Every value
 * is NaN if some sampling variance is zero.
 */
public final class Heterogeneity {
  private final double q;
  private final int df;
  private final double typicalVariance;
  private final double h2;

  Heterogeneity(Model model, Estimator estimator, double tau2) {
    df = model.df();
    if (model.hasZeroVariance()) {
      q = Double.NaN;
      typicalVariance = Double.NaN;
      h2 = Double.NaN;
    } else if (df == 0) {
      q = 0;
      typicalVariance = Double.POSITIVE_INFINITY;
      h2 = 1;
    } else {
      WeightedFit fit = model.at(0);
      q = fit.ypy();
      typicalVariance = df / fit.traceP();
      h2 = estimator == Estimator.EE ? q / df : 1 + tau2 / typicalVariance;
    }
  }

  /** Returns Cochran's Q test. */
  public OmnibusTest cochranQ() {
    return new OmnibusTest(q, df, Double.POSITIVE_INFINITY);
  }

  /** Returns the typical sampling variance, (k - p) / tr(P) at weights 1 / v. */
  public double typicalVariance() {
    return typicalVariance;
  }

  /** Returns total over sampling variability: from tau2, or Q / df in the equal-effects model. */
  public double h2() {
    return h2;
  }

  /** Returns metafor's I2, 1 - 1 / H2 but at least 0, in percent. */
  public double i2() {
    return 100 * Math.max(0, (h2 - 1) / h2);
  }

  /** Returns max(0, (Q - df) / Q), in percent. */
  public double i2FromQ() {
    return q <= df ? 0 : 100 * (q - df) / q;
  }
}
