package org.khpool.effects;

import org.khpool.effects.Effects.Effect;

/** Effects from correlations. */
public final class Correlations {
  private Correlations() {}

  /** Returns COR or ZCOR, from correlations {@code ri} and sample sizes {@code ni}. */
  public static Effects of(Measure measure, double[] ri, double[] ni) {
    if (measure != Measure.COR && measure != Measure.ZCOR) {
      throw measure.notComputedFrom("correlations");
    }
    int lost = measure == Measure.COR ? 1 : 3;
    new Check(ri.length)
        .values("ri", ri, "is not between -1 and 1", r -> Math.abs(r) > 1)
        .values("ni", ni, "must be above " + lost + " for " + measure, n -> n <= lost);
    return new Effects(
        ri.length,
        i -> {
          double spread = measure == Measure.COR ? 1 - ri[i] * ri[i] : 1;
          return new Effect(measure.toAnalysisScale(ri[i]), spread * spread / (ni[i] - lost));
        });
  }
}
