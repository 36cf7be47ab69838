/**
 * Integrates a {@link org.khpool.internal.quadrature.JointDensity} of a location mu and one or two
 * scales, tau and phi. It knows nothing of studies or priors. Not API.
 *
 * <p>A {@code Slice} holds the density along mu at one (tau, phi). A {@code ModeSearch} finds every
 * region of (tau, phi) that matters, and a {@code Lattice} covers those regions with nodes. The
 * {@code Integrator} refines the lattice until the {@code ErrorEstimate} of its {@code
 * LatticePosterior} is small.
 */
package org.khpool.internal.quadrature;
