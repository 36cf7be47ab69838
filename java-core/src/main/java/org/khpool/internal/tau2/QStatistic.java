package org.khpool.internal.tau2;

import org.khpool.internal.regression.Model;

/** The generalised Q statistic y'Py as a function of tau2: chi-square at the true value. */
public final class QStatistic {
  private QStatistic() {}

  /** Returns the tau2 at which Q falls to {@code target}, or 0 if it starts below. */
  public static double invert(Model model, double target) {
    // 1 / Q is nearly linear in tau2, which suits interpolation.
    return ExactRoot.of(model, tau2 -> 1 - target / model.at(tau2).ypy());
  }

  /** The standard error of any estimate that solves Q = k - p, or nearly so. */
  static double standardError(Model model, double tau2) {
    return model.k() * Math.sqrt(2.0 / model.df()) / model.at(tau2).traceW();
  }
}
