package org.khpool.internal.tau2;

import org.khpool.internal.numerics.Tails;
import org.khpool.internal.regression.Model;

/** The median-unbiased Paule-Mandel estimator: y'Py equals the median of its distribution. */
public final class MedianPauleMandel extends PauleMandel {
  @Override
  double target(Model model) {
    return Tails.chiSquareUpperQuantile(0.5, model.df());
  }
}
