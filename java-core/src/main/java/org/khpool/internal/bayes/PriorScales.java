package org.khpool.internal.bayes;

import org.khpool.studies.InputException;

/** The scales of the priors on mu, tau and phi. */
public record PriorScales(double mu, double tau, double phi) {
  private static final double LARGEST = 1e20;
  private static final double SMALLEST = 1e-20;

  public PriorScales {
    check("mu", mu);
    check("tau", tau);
    check("phi", phi);
  }

  private static void check(String parameter, double scale) {
    if (!(scale >= SMALLEST && scale <= LARGEST)) {
      throw new InputException("`" + parameter + ".scale` must lie between 1e-20 and 1e20");
    }
  }
}
