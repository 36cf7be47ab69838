package org.khpool.effects;

/** Effects from correlations. */
public final class Correlations {
  private Correlations() {}

  /** Returns COR or ZCOR, from correlations {@code ri} and sample sizes {@code ni}. */
  public static Effects of(Measure measure, double[] ri, double[] ni) {
    return EffectCalculator.withDefaults()
        .effects(RawData.of(measure.from(Layout.CORRELATION), ri, ni));
  }
}
