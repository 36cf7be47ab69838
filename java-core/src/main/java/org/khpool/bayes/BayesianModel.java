package org.khpool.bayes;

import org.khpool.studies.InputException;

/**
 * The small-sample models. All have N observations y<sub>i</sub> with standard errors s<sub>i</sub>
 * in K studies, and study effects u<sub>j</sub> ~ N(0, tau<sup>2</sup>).
 */
public enum BayesianModel {
  /**
   * y<sub>i</sub> ~ t with K - 1 degrees of freedom, location mu + u<sub>study(i)</sub> and scale
   * phi s<sub>i</sub>. The prior on mu is normal, that on tau half-Cauchy, and that on phi half-t
   * with 3 degrees of freedom.
   */
  HKSJ,

  /**
   * y<sub>i</sub> ~ N(mu + u<sub>study(i)</sub>, s<sub>i</sub><sup>2</sup>). The prior on mu is t
   * with K - 1 degrees of freedom, and that on tau half-Cauchy.
   */
  T_APPROX,

  /**
   * The likelihood of {@link #T_APPROX}, with a flat prior on mu and a half-normal prior on tau. It
   * takes even a single study.
   */
  NORMAL;

  /**
   * Returns the model called "hksj", "t_approx" or "normal".
   *
   * @throws InputException for any other name
   */
  public static BayesianModel named(String label) {
    return switch (label) {
      case "hksj" -> HKSJ;
      case "t_approx" -> T_APPROX;
      case "normal" -> NORMAL;
      default ->
          throw new InputException(
              "Unknown `model` \"" + label + "\"; use hksj, t_approx or normal");
    };
  }
}
