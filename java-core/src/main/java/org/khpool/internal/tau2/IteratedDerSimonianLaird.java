package org.khpool.internal.tau2;

import java.util.OptionalDouble;
import org.khpool.internal.regression.Model;
import org.khpool.internal.regression.WeightedFit;

/**
 * metafor 3.8-1's DLIT: the fixed point of tau2 = (y'Py - df) / tr(P), with P taken at weights 1 /
 * (v + tau2). It lies below the Paule-Mandel estimate, which solves y'Py = df.
 */
public final class IteratedDerSimonianLaird implements Tau2Estimator.Iterative {
  @Override
  public OptionalDouble likeMetafor(Model model, MetaforRules rules) {
    return rules.iterate(model, 0, tau2 -> Math.max(0, update(model, tau2)));
  }

  @Override
  public double exact(Model model) {
    // y'Py falls and tau2 tr(P) rises with tau2, so the sign changes once.
    return ExactRoot.of(model, tau2 -> update(model, tau2) - tau2);
  }

  private static double update(Model model, double tau2) {
    WeightedFit fit = model.at(tau2);
    return (fit.ypy() - model.df()) / fit.traceP();
  }

  @Override
  public double standardError(Model model, double tau2) {
    return standardError(model, model.at(tau2), tau2);
  }

  /** metafor keeps the weights of its last step, which precede the final tau2. */
  @Override
  public double standardErrorLikeMetafor(Model model, double tau2, MetaforRules rules) {
    double previous = rules.start().orElse(0);
    double next = Math.max(0, update(model, previous));
    while (Math.abs(next - previous) > rules.threshold) {
      previous = next;
      next = Math.max(0, update(model, previous));
    }
    return standardError(model, model.at(previous), tau2);
  }

  private static double standardError(Model model, WeightedFit fit, double tau2) {
    double varianceOfQ = 2 * (model.df() + tau2 * (2 * fit.traceP() + tau2 * fit.tracePp()));
    return Math.sqrt(varianceOfQ) / fit.traceP();
  }
}
