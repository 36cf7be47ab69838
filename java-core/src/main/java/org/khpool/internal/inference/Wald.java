package org.khpool.internal.inference;

/** The conventional variance, and the normal distribution. */
public final class Wald implements Method {
  @Override
  public Procedure applyTo(LinearFit fit, double level) {
    return ScaledWald.normal(fit, level);
  }
}
