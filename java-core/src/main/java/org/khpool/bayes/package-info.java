/**
 * Bayesian models for few studies, computed by quadrature. Start at {@link
 * org.khpool.bayes.BayesianAnalysis}.
 */
package org.khpool.bayes;
