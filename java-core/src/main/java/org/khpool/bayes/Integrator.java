package org.khpool.bayes;

import org.khpool.inference.Interval;
import org.khpool.studies.InputException;

/**
 * Refines the lattice until leaving out every other row, column, or both, hardly changes a summary.
 * That change is the error of a lattice twice as coarse, so it overstates the error that remains.
 */
final class Integrator {
  /** The change, in posterior sds, at which refinement stops. */
  private static final double GOAL = 5e-4;

  /** With a larger error than this, in posterior sds, no numbers are better than these. */
  private static final double USELESS = 0.1;

  record Result(Marginals marginals, Interval prediction, double error) {}

  /** How much the summaries change on each sublattice. */
  private record Changes(double tau, double phi, double both) {
    double largest() {
      return Math.max(both, Math.max(tau, phi));
    }
  }

  private Integrator() {}

  static Result integrate(Model model, double level) {
    Lattice lattice = new Lattice(model);
    while (true) {
      Marginals marginals = new Marginals(lattice, 1, 1);
      Summaries summaries = new Summaries(marginals, level);
      Changes changes = changes(model, lattice, summaries);
      boolean isLast = 2 * lattice.nodes().size() > model.sliceBudget();
      if (changes.largest() <= GOAL || isLast) {
        Interval prediction = summaries.addPrediction(level);
        changes = changes(model, lattice, summaries);
        if (changes.largest() <= GOAL || isLast) {
          double error = changes.largest() + summaries.errorWithinSlices();
          if (!(error <= USELESS)) {
            throw failure();
          }
          return new Result(marginals, prediction, error);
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

  private static Changes changes(Model model, Lattice lattice, Summaries summaries) {
    double tau = summaries.distanceTo(new Marginals(lattice, 2, 1));
    if (!model.hasPhi()) {
      return new Changes(tau, 0, 0);
    }
    return new Changes(
        tau,
        summaries.distanceTo(new Marginals(lattice, 1, 2)),
        summaries.distanceTo(new Marginals(lattice, 2, 2)));
  }
}
