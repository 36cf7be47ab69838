package org.khpool.bayes;

/**
 * An interval that leaves the same posterior probability on either side.
 *
 * @param lower the lower bound
 * @param upper the upper bound
 */
public record Interval(double lower, double upper) {}
