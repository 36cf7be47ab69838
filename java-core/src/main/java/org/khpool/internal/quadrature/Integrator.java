package org.khpool.internal.quadrature;

import java.util.List;
import org.khpool.inference.Interval;
import org.khpool.studies.InputException;

/**
 * Refines the lattice until leaving out every other row, column, or both, hardly changes a summary.
 * That change is the error of a lattice twice as coarse, so it overstates the error that remains.
 */
public final class Integrator {
  /** The change, in posterior sds, at which refinement stops. */
  private static final double GOAL = 5e-4;

  /** With a larger error than this, in posterior sds, no numbers are better than these. */
  private static final double USELESS = 0.1;

  /** The distributions of mu, tau and any phi; the error is in posterior sds. */
  public record Result(List<ParameterDistribution> parameters, Interval prediction, double error) {}

  /** How much the summaries change on each sublattice. */
  private record Changes(double tau, double phi, double both) {
    double largest() {
      return Math.max(both, Math.max(tau, phi));
    }
  }

  private Integrator() {}

  public static Result integrate(JointDensity density, double level) {
    Lattice lattice = new Lattice(density);
    while (true) {
      LatticePosterior posterior = new LatticePosterior(lattice, 1, 1);
      ErrorEstimate estimate = new ErrorEstimate(posterior, level);
      Changes changes = changes(density, lattice, estimate);
      boolean isLast = 2 * lattice.nodes().size() > density.sliceBudget();
      if (changes.largest() <= GOAL || isLast) {
        Interval prediction = estimate.addPrediction(level);
        changes = changes(density, lattice, estimate);
        if (changes.largest() <= GOAL || isLast) {
          double error = changes.largest() + estimate.errorWithinSlices();
          if (!(error <= USELESS)) {
            throw failure();
          }
          return new Result(posterior.parameters(), prediction, error);
        }
      }
      lattice.refine(changes.tau() >= changes.phi());
    }
  }

  static InputException failure() {
    return new InputException(
        "The posterior could not be integrated accurately; check that `yi`, `sei` and the prior"
            + " scales are in the same units, and that effects are not nearly identical");
  }

  private static Changes changes(JointDensity density, Lattice lattice, ErrorEstimate estimate) {
    double tau = estimate.distanceTo(new LatticePosterior(lattice, 2, 1));
    if (!density.hasPhi()) {
      return new Changes(tau, 0, 0);
    }
    return new Changes(
        tau,
        estimate.distanceTo(new LatticePosterior(lattice, 1, 2)),
        estimate.distanceTo(new LatticePosterior(lattice, 2, 2)));
  }
}
