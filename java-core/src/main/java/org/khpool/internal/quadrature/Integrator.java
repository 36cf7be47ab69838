package org.khpool.internal.quadrature;

import java.util.ArrayList;
import java.util.List;
import org.khpool.bulk.Progress;
import org.khpool.inference.Interval;
import org.khpool.studies.InputException;

/** Halves the steps of the lattice until its {@link ErrorEstimate} is small. */
public final class Integrator {
  /** An error up to this, in posterior sds, needs no mention. */
  public static final double SMALL_ERROR = 1e-3;

  /** The part of that which the lattice's steps may cause. */
  private static final double GOAL = SMALL_ERROR / 2;

  /** A fit whose error stays above this is refused. */
  private static final double LARGEST_ERROR = 0.1;

  /** The relative error allowed in an interpolated node, for intervals of up to 95%. */
  private static final double INTERPOLATION_TOLERANCE = 1e-5;

  /** Halving a step divides the error by this much or more, as a rule. For progress only. */
  private static final double GAIN_PER_HALVING = 12;

  /** The distributions of mu, tau and any phi; the error is in posterior sds. */
  public record Result(List<ParameterDistribution> parameters, Interval prediction, double error) {}

  private Integrator() {}

  /** Integrates on the calling thread. {@code progress} is told of each slice. */
  public static Result integrate(JointDensity density, double level, Progress progress) {
    Workload work = new Workload(density, progress);
    // Bounds further out in the tails are more sensitive.
    double tolerance = INTERPOLATION_TOLERANCE * Math.sqrt(Math.min(1, (1 - level) / 0.05));
    Lattice lattice = new Lattice(density, work, tolerance);
    while (true) {
      LatticePosterior posterior = new LatticePosterior(lattice, 1, 1);
      ErrorEstimate estimate = new ErrorEstimate(lattice, posterior, level);
      boolean isLast = lattice.spent() > 0.5;
      // The cheap checks come first, since one that fails makes the others needless.
      estimate.checkScales();
      if (isLast || isSettled(estimate)) {
        Interval prediction = estimate.checkMuAndPrediction();
        if (isLast || isSettled(estimate)) {
          return result(posterior, prediction, estimate.total());
        }
      }
      double halvings = halvingsLeft(estimate.tauChange()) + halvingsLeft(estimate.phiChange());
      work.expectAtMost(lattice.slices() * (Math.pow(2, Math.max(1, halvings)) - 1));
      lattice.refine(estimate.tauChange() >= estimate.phiChange());
    }
  }

  static InputException failure() {
    return new InputException(
        "The posterior could not be integrated accurately; check that `yi`, `sei` and the prior"
            + " scales are in the same units, and that effects are not nearly identical");
  }

  /** Where the other errors are large, a finer lattice may still make the total small. */
  private static boolean isSettled(ErrorEstimate estimate) {
    return estimate.largestChange() <= (estimate.total() <= SMALL_ERROR ? GOAL : GOAL / 5);
  }

  private static Result result(LatticePosterior posterior, Interval prediction, double error) {
    if (!(error <= LARGEST_ERROR)) {
      throw failure();
    }
    List<ParameterDistribution> parameters = new ArrayList<>(posterior.scales());
    parameters.add(0, posterior.mu());
    return new Result(parameters, prediction, error);
  }

  private static double halvingsLeft(double change) {
    return Math.max(0, Math.ceil(Math.log(change / GOAL) / Math.log(GAIN_PER_HALVING)));
  }
}
