package org.khpool.internal.bayes;

import java.util.List;
import org.khpool.internal.quadrature.LogDensity;
import org.khpool.internal.quadrature.Range;
import org.khpool.studies.InputException;

/**
 * The model "t_approx". A study's observations reduce to their weighted mean, which is normal about
 * mu with its own variance plus tau^2.
 */
public final class TApproxModel extends HierarchicalModel {
  private static final int MOST_STUDIES = 100_000;
  private static final int MOST_SLICES = 10_000;

  private final double[] means;
  private final double[] variances;

  public TApproxModel(Observations data, PriorScales scales) {
    super(data, scales, Prior.student(data.degreesOfFreedom(), scales.mu()));
    List<int[]> studies = data.studies();
    if (studies.size() > MOST_STUDIES) {
      throw new InputException(
          "The \"t_approx\" model takes at most 100000 studies, but `yi` has " + studies.size());
    }
    means = new double[studies.size()];
    variances = new double[studies.size()];
    for (int j = 0; j < means.length; j++) {
      double precision = 0;
      for (int i : studies.get(j)) {
        double weight = 1 / data.variances()[i];
        precision += weight;
        means[j] += weight / precision * (data.effects()[i] - means[j]);
      }
      variances[j] = 1 / precision;
    }
  }

  @Override
  public boolean hasPhi() {
    return false;
  }

  /** Below this range the density is flat in tau, and above it a falling power. */
  @Override
  public Range tauModes() {
    Range errors = data().standardErrors();
    return new Range(
        Math.min(errors.low() / Math.sqrt(data().size()), scales().tau()),
        data().hull().width() + errors.high() + scales().mu() + scales().tau());
  }

  @Override
  public Range phiModes() {
    return new Range(1, 1);
  }

  @Override
  public int sliceBudget() {
    return MOST_SLICES;
  }

  @Override
  public LogDensity given(double tau, double phi) {
    double precision = 0;
    double centre = 0;
    for (int j = 0; j < means.length; j++) {
      double weight = 1 / (variances[j] + tau * tau);
      precision += weight;
      centre += weight / precision * (means[j] - centre);
    }
    double deviance = 0;
    for (int j = 0; j < means.length; j++) {
      double variance = variances[j] + tau * tau;
      deviance += Math.log(variance) + (means[j] - centre) * (means[j] - centre) / variance;
    }
    return new NormalTimesPrior(-deviance / 2, centre, precision, muPrior());
  }

  private record NormalTimesPrior(double logConstant, double centre, double precision, Prior prior)
      implements LogDensity {
    @Override
    public double logDensity(double mu) {
      return prior.logDensity(mu) - precision * (mu - centre) * (mu - centre) / 2;
    }

    @Override
    public double curvature(double low, double high) {
      double distance = Range.distance(0, low, high);
      double core = prior.degrees() * prior.scale() * prior.scale();
      // The true bound has nu + 1; a little more keeps the steps short in a Cauchy tail.
      return precision + (prior.degrees() + 3) / (core + distance * distance);
    }
  }
}
