package org.khpool.pooling;

/**
 * A log-likelihood and the information criteria that follow from it.
 *
 * @param value the log-likelihood
 * @param parameters the number of estimated parameters
 * @param observations k, or k - p for the restricted likelihood
 */
public record LogLikelihood(double value, int parameters, int observations) {
  /** Returns Akaike's criterion. */
  public double aic() {
    return 2 * (parameters - value);
  }

  /** Returns Akaike's criterion corrected for small samples, counting at least parameters + 2. */
  public double correctedAic() {
    double n = Math.max(observations, parameters + 2);
    return 2 * (parameters * n / (n - parameters - 1) - value);
  }

  /** Returns the Bayesian information criterion. */
  public double bic() {
    return parameters * Math.log(observations) - 2 * value;
  }
}
