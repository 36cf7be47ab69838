package org.khpool.pooling;

import java.util.Optional;
import org.khpool.effects.Conventions;
import org.khpool.inference.Conclusion;
import org.khpool.inference.Estimate;
import org.khpool.inference.Inference;
import org.khpool.studies.InputException;

/** The reference distribution of a prediction interval. */
public enum PredictionType {
  /** The same as for the confidence interval; under Stata's conventions, t with k - p - 1 df. */
  DEFAULT,
  /** t with one degree of freedom less for an estimated tau2, but at least one. */
  RILEY;

  /**
   * Returns the type called "default" or "riley", in any letter case.
   *
   * @throws InputException for any other name
   */
  public static PredictionType named(String label) {
    for (PredictionType type : values()) {
      if (type.name().equalsIgnoreCase(label)) {
        return type;
      }
    }
    throw new InputException("Unknown `predtype` \"" + label + "\"; use default or riley");
  }

  Optional<Estimate> distribution(Fit fit, Conclusion conclusion, double tau2) {
    if (!(tau2 >= 0 && Double.isFinite(tau2))) {
      throw new InputException("The between-study variance must be finite and not negative");
    }
    if (fit.analysis().estimator() == Estimator.EE || conclusion.standardError().isEmpty()) {
      return Optional.empty();
    }
    Estimate mean = conclusion.toEstimate();
    double spread = Math.sqrt(mean.standardError() * mean.standardError() + tau2);
    boolean isStata = fit.analysis().conventions() == Conventions.STATA;
    double usualDf = isStata ? fit.k() - fit.p() - 1 : mean.degreesOfFreedom();
    double df = this == RILEY ? Math.max(1, fit.k() - fit.parameters()) : usualDf;
    if (fit.inference() == Inference.ROBUST) {
      // A count of effects says nothing of how many of them are independent.
      df = Math.min(df, mean.degreesOfFreedom());
    }
    return df > 0
        ? Optional.of(new Estimate(mean.value(), spread, df, mean.level()))
        : Optional.empty();
  }
}
