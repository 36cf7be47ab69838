package org.khpool.bayes;

/** The marginal posterior of one parameter. */
interface ParameterDistribution extends Distribution {
  double density(double x);
}
