package org.khpool.validation.parity;

import java.util.function.Supplier;

/**
 * One value of khpool's set against what is expected of it.
 *
 * @param subject the case: its kind, data set, estimator, test and options
 * @param group the row under which the report tabulates it, such as the estimator
 * @param error the difference, on the scale that {@code allowed} refers to
 * @param call R code that reproduces the expected value
 */
record Measurement(
    String subject,
    String group,
    String field,
    double expected,
    double actual,
    double error,
    double allowed,
    Supplier<String> call) {

  /** Missing agrees only with missing, and infinite only with the same infinity. */
  static double relativeError(double expected, double actual, double floor) {
    if (expected == actual || (Double.isNaN(expected) && Double.isNaN(actual))) {
      return 0;
    }
    // Below the smallest normal number, doubles have fewer digits to agree on.
    double scale = Math.max(Math.abs(expected), Math.max(floor, Double.MIN_NORMAL));
    double error = Math.abs(actual - expected) / scale;
    return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
  }

  boolean agrees() {
    return error <= allowed;
  }

  String describe() {
    return subject + ", " + field + ": expected " + expected + ", khpool " + actual;
  }
}
