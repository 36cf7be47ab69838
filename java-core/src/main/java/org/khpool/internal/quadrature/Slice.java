package org.khpool.internal.quadrature;

/**
 * The posterior along mu at one (tau, phi).
 *
 * @param logTau where the slice lies
 * @param logPhi where the slice lies; 0 in a model without phi
 * @param logDensity the log posterior density of (log tau, log phi), up to a constant
 * @param mu the conditional distribution of mu
 * @param error an estimate of the relative error of the slice's mass and moments
 */
public record Slice(
    double logTau, double logPhi, double logDensity, LocationDistribution mu, double error) {}
