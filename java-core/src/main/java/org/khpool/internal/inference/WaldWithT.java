package org.khpool.internal.inference;

/** The conventional variance, and t. */
public final class WaldWithT implements Method {
  @Override
  public Procedure applyTo(LinearFit fit, double level) {
    return ScaledWald.student(fit, level);
  }
}
