package org.khpool.internal.bayes;

import java.util.List;
import org.khpool.studies.InputException;

/**
 * The likelihood of normal observations. Those of one study reduce to their weighted mean, which is
 * normal about mu with its own variance plus tau^2.
 */
final class StudyMeans {
  private static final int MOST_STUDIES = 100_000;

  /** Slices of this likelihood are cheap, and there is no phi, so few fits come near this. */
  static final int MOST_SLICES = 10_000;

  private final double[] means;
  private final double[] variances;

  /** The log likelihood at one tau: logPeak - precision (mu - centre)^2 / 2. */
  record Parabola(double logPeak, double centre, double precision) {}

  StudyMeans(Observations data, String model) {
    List<int[]> studies = data.studies();
    if (studies.size() > MOST_STUDIES) {
      throw new InputException(
          "The \"%s\" model takes at most %s studies, but `yi` has %s"
              .formatted(model, MOST_STUDIES, studies.size()));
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

  Parabola logLikelihood(double tau) {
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
    return new Parabola(-deviance / 2, centre, precision);
  }
}
