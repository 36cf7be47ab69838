/**
 * Bayesian models for few studies, computed by quadrature. Start at {@link
 * org.khpool.bayes.BayesianAnalysis}.
 *
 * <p>The integral is nested. A {@code Model} integrates out the study effects. A {@code Slice}
 * tabulates what is left along mu, at one (tau, phi). A {@code Survey} finds every region of (tau,
 * phi) that matters, a {@code Lattice} covers those regions with slices, and the {@code Integrator}
 * refines the lattice until the {@code Marginals} settle.
 */
package org.khpool.bayes;
