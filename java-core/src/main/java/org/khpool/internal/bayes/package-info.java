/** The priors and likelihoods of the Bayesian models, as densities to integrate. Not API. */
package org.khpool.internal.bayes;
