package org.khpool.internal.bayes;

import java.util.Arrays;
import org.khpool.studies.InputException;

/** The scales of the priors on mu, tau and phi. */
public record PriorScales(double mu, double tau, double phi) {
  private static final double LARGEST = 1e20;
  private static final double SMALLEST = 1e-20;
  private static final double FAR_EFFECT = 3;

  /** The 97.5% point of the standard half-Cauchy distribution. */
  private static final double FAR_SPREAD = 25.45;

  public PriorScales {
    check("mu", mu);
    check("tau", tau);
    check("phi", phi);
  }

  public Prior tauPrior() {
    return Prior.halfStudent(1, tau);
  }

  public Prior phiPrior() {
    return Prior.halfStudent(3, phi);
  }

  /**
   * Returns whether the typical effect, or the effects' spread, is far beyond these scales. It asks
   * the data, since a posterior can hide the conflict by inflating tau or phi, and uses medians,
   * since one outlier is not a matter of units.
   */
  public boolean conflictWith(double[] effects) {
    return medianDistance(effects, 0) > FAR_EFFECT * Math.hypot(mu, tau)
        || medianDistance(effects, median(effects.clone())) > FAR_SPREAD * tau;
  }

  private static double medianDistance(double[] values, double centre) {
    double[] distances = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      distances[i] = Math.abs(values[i] - centre);
    }
    return median(distances);
  }

  private static double median(double[] scratch) {
    Arrays.sort(scratch);
    return (scratch[(scratch.length - 1) / 2] + scratch[scratch.length / 2]) / 2;
  }

  private static void check(String parameter, double scale) {
    if (!(scale >= SMALLEST && scale <= LARGEST)) {
      throw new InputException("`" + parameter + ".scale` must lie between 1e-20 and 1e20");
    }
  }
}
