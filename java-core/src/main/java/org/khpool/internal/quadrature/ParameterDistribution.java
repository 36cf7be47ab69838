package org.khpool.internal.quadrature;

/** The marginal posterior of one parameter. */
public interface ParameterDistribution extends Distribution {
  double density(double x);
}
