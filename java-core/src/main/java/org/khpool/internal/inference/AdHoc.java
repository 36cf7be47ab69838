package org.khpool.internal.inference;

/** Knapp-Hartung, unless its factor would shrink the variance. */
public final class AdHoc implements Method {
  @Override
  public Procedure applyTo(LinearFit fit, double level) {
    return fit.q() < 1 ? ScaledWald.student(fit, level) : ScaledWald.knappHartung(fit, level);
  }

  @Override
  public boolean usesKnappHartungFactor() {
    return true;
  }
}
