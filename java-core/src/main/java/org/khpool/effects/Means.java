package org.khpool.effects;

import org.apache.commons.numbers.gamma.GammaRatio;
import org.khpool.effects.Effects.Effect;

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
    Check check = new Check(mean.length);
    check.finite("m1i", mean).notNegative("sd1i", sd).sampleSize("n1i", n);
    check.finite("m2i", second.mean).notNegative("sd2i", second.sd).sampleSize("n2i", second.n);
    return new Effects(
        mean.length,
        i ->
            switch (measure) {
              case MD -> new Effect(mean[i] - second.mean[i], variance(i) + second.variance(i));
              case SMD -> standardised(second, i, correct);
              case ROM -> ratio(second, i, correct);
              default -> throw measure.notComputedFrom("means");
            });
  }

  private Effect standardised(Means second, int i, boolean correct) {
    double df = n[i] + second.n[i] - 2;
    if (!(df > 1)) {
      return Effect.NONE;
    }
    double pooledSd = Math.sqrt((sumOfSquares(i) + second.sumOfSquares(i)) / df);
    double shrinkage = correct ? GammaRatio.delta(df / 2, -0.5) / Math.sqrt(df / 2) : 1;
    double g = shrinkage * (mean[i] - second.mean[i]) / pooledSd;
    return new Effect(g, 1 / n[i] + 1 / second.n[i] + g * g / (2 * (df + 2)));
  }

  private Effect ratio(Means second, int i, boolean correct) {
    double own = variance(i) / (mean[i] * mean[i]);
    double other = second.variance(i) / (second.mean[i] * second.mean[i]);
    double bias = correct ? (other - own) / 2 : 0;
    return new Effect(Math.log(mean[i] / second.mean[i]) - bias, own + other);
  }

  private double variance(int i) {
    return sd[i] * sd[i] / n[i];
  }

  private double sumOfSquares(int i) {
    return (n[i] - 1) * sd[i] * sd[i];
  }
}
