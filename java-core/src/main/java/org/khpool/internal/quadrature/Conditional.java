package org.khpool.internal.quadrature;

/**
 * A density along mu, integrated.
 *
 * @param logMass the logarithm of its integral
 * @param mu the distribution that it defines
 * @param error an estimate of the relative error of its mass and moments
 */
public record Conditional(double logMass, LocationDistribution mu, double error) {}
