package org.khpool.inference;

/**
 * A closed interval.
 *
 * @param lower the lower bound
 * @param upper the upper bound
 */
public record Interval(double lower, double upper) {
  /** Returns the distance between the bounds. */
  public double width() {
    return upper - lower;
  }

  /** Returns whether the value lies within the bounds. */
  public boolean contains(double value) {
    return lower <= value && value <= upper;
  }
}
