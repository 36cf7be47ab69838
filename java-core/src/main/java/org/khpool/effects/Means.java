package org.khpool.effects;

/** The means, standard deviations and sizes of one group in each study. */
public final class Means {
  private final double[] mean;
  private final double[] sd;
  private final double[] n;

  private Means(double[] mean, double[] sd, double[] n) {
    this.mean = mean.clone();
    this.sd = sd.clone();
    this.n = n.clone();
  }

  /** Returns the group with these summaries, one of each per study. */
  public static Means of(double[] mean, double[] sd, double[] n) {
    return new Means(mean, sd, n);
  }

  /**
   * Compares this group with a second by MD, SMD or ROM.
   *
   * @param second the control group
   * @param measure the measure
   * @param correct whether to remove the small-sample bias of SMD (giving Hedges' g) and of ROM (by
   *     its second-order Taylor term, as metafor 5 does and metafor 3.8-1 does not)
   */
  public Effects compareWith(Means second, Measure measure, boolean correct) {
    RawData data =
        RawData.of(measure.from(Layout.TWO_MEANS), mean, sd, n, second.mean, second.sd, second.n);
    return EffectCalculator.withDefaults().withBiasCorrection(correct).effects(data);
  }
}
