package org.khpool.effects;

import java.util.function.IntFunction;

/** Effects with their sampling variances. Both are NaN where a study has no finite effect. */
public final class Effects {
  record Effect(double yi, double vi) {
    static final Effect NONE = new Effect(Double.NaN, Double.NaN);
  }

  private final double[] yi;
  private final double[] vi;

  Effects(int size, IntFunction<Effect> compute) {
    yi = new double[size];
    vi = new double[size];
    for (int i = 0; i < size; i++) {
      Effect effect = compute.apply(i);
      boolean finite = Double.isFinite(effect.yi) && Double.isFinite(effect.vi);
      yi[i] = finite ? effect.yi : Double.NaN;
      vi[i] = finite ? effect.vi : Double.NaN;
    }
  }

  /** Returns the effects. */
  public double[] yi() {
    return yi.clone();
  }

  /** Returns their variances. */
  public double[] vi() {
    return vi.clone();
  }
}
