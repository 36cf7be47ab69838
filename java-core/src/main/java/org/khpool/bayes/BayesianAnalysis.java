package org.khpool.bayes;

import java.util.Arrays;
import org.khpool.bulk.Progress;
import org.khpool.internal.bayes.HierarchicalModel;
import org.khpool.internal.bayes.HksjModel;
import org.khpool.internal.bayes.NormalModel;
import org.khpool.internal.bayes.Observations;
import org.khpool.internal.bayes.PriorScales;
import org.khpool.internal.bayes.TApproxModel;
import org.khpool.internal.quadrature.Integrator;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/**
 * Fits a {@link BayesianModel} by quadrature: no sampling, and the same answer every time.
 *
 * <pre>{@code
 * Posterior posterior = BayesianAnalysis.withDefaults().fit(Studies.of(yi, vi));
 * Interval interval = posterior.mu().interval();
 * }</pre>
 *
 * <p>Instances are immutable, and a fit runs on the calling thread.
 */
public final class BayesianAnalysis {
  private static final double HIGHEST_LEVEL = 0.9999;
  private static final BayesianAnalysis DEFAULT =
      new BayesianAnalysis(BayesianModel.HKSJ, new PriorScales(1, 0.5, 1), 0.95);

  private final BayesianModel model;
  private final PriorScales scales;
  private final double level;

  private BayesianAnalysis(BayesianModel model, PriorScales scales, double level) {
    this.model = model;
    this.scales = scales;
    this.level = level;
  }

  /** Returns the HKSJ model with prior scales 1, 0.5 and 1, and 95% intervals. */
  public static BayesianAnalysis withDefaults() {
    return DEFAULT;
  }

  /** Returns a copy that fits this model. */
  public BayesianAnalysis with(BayesianModel value) {
    return new BayesianAnalysis(value, scales, level);
  }

  /**
   * Returns a copy with these scales for the priors, which are all centred on 0. {@link
   * BayesianModel#T_APPROX} has no phi, and {@link BayesianModel#NORMAL} uses the scale of tau
   * alone.
   *
   * @throws InputException unless each lies between 1e-20 and 1e20
   */
  public BayesianAnalysis withPriorScales(double mu, double tau, double phi) {
    return new BayesianAnalysis(model, new PriorScales(mu, tau, phi), level);
  }

  /**
   * Returns a copy with this scale for the prior of tau.
   *
   * @throws InputException unless it lies between 1e-20 and 1e20
   */
  public BayesianAnalysis withTauScale(double tau) {
    return withPriorScales(scales.mu(), tau, scales.phi());
  }

  /**
   * Returns a copy whose intervals hold this probability.
   *
   * @throws InputException unless it is above 0 and at most 0.9999
   */
  public BayesianAnalysis withLevel(double value) {
    if (!(value > 0 && value <= HIGHEST_LEVEL)) {
      throw new InputException("`level` must be above 0 and at most 99.99%");
    }
    return new BayesianAnalysis(model, scales, value);
  }

  /**
   * Returns the posterior when each observation is a study of its own.
   *
   * @throws InputException as {@link #fit(Studies, int[])} does
   */
  public Posterior fit(Studies studies) {
    int[] study = new int[studies.size()];
    Arrays.setAll(study, i -> i);
    return fit(studies, study);
  }

  /**
   * Returns the posterior.
   *
   * @param studies the observations
   * @param study a label per observation, in any order; equal labels share a study effect
   * @throws InputException if the model needs two studies and there is one, a variance is zero,
   *     there are moderators or weights, the data exceed the model's size limit, tied effects make
   *     the posterior improper, or the integration fails
   */
  public Posterior fit(Studies studies, int[] study) {
    return fit(studies, study, Progress.NONE);
  }

  /**
   * Returns the posterior, and tells {@code progress} of each step, at which it may throw to cancel
   * the fit. The total that it is given is an estimate, which usually falls as the fit goes on.
   *
   * @throws InputException as {@link #fit(Studies, int[])} does
   */
  public Posterior fit(Studies studies, int[] study, Progress progress) {
    Observations data = Observations.of(studies, study);
    HierarchicalModel joint =
        switch (model) {
          case HKSJ -> new HksjModel(data, scales);
          case T_APPROX -> new TApproxModel(data, scales);
          case NORMAL -> new NormalModel(data, scales);
        };
    return new Posterior(joint, Integrator.integrate(joint, level, progress), level);
  }
}
