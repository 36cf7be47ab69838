package org.khpool.internal.inference;

/** The conventional variance times q, and t. */
public final class KnappHartung implements Method {
  @Override
  public Procedure applyTo(LinearFit fit, double level) {
    return ScaledWald.knappHartung(fit, level);
  }

  @Override
  public boolean usesKnappHartungFactor() {
    return true;
  }
}
