package org.khpool.analysis;

/**
 * How far a study lies from what the model expects of it.
 *
 * @param value the study's effect less the expected one
 * @param standardError the standard error of that difference
 */
public record Residual(double value, double standardError) {
  /** Returns the standardised residual; NaN for a study that the model must fit exactly. */
  public double z() {
    return value / standardError;
  }
}
