package org.khpool.validation.parity;

import static org.khpool.validation.parity.ReferenceFile.required;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.khpool.inference.Estimate;
import org.khpool.internal.rules.ErrorFloors;
import org.khpool.pooling.Fit;
import org.khpool.pooling.Solver;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;
import org.khpool.validation.referee.Referee;

/**
 * Sets the exact solver against the high-precision referee, and measures how far metafor's defaults
 * are from it.
 */
record RefereeCheck(Findings findings, List<Distance> metafor) {
  static final double ALLOWED = 1e-10;

  /**
   * How far one stored metafor fit is from the referee; NaN where metafor has no result.
   *
   * @param tau2 the error of tau2, relative to the larger of it and 0.001 of the least variance
   * @param bound the largest move of a bound, as a share of its interval's width
   */
  record Distance(StoredCase stored, double tau2, double bound) {}

  /** Cases that share their data and weights share a referee, which remembers its roots. */
  private record Problem(DataSet data, Options options) {}

  /** Judges each estimator once on each problem, however many versions of metafor have it. */
  static RefereeCheck of(List<StoredCase> cases, Workers workers) {
    Map<Problem, Map<String, StoredCase>> problems = new LinkedHashMap<>();
    for (StoredCase stored : cases) {
      if (isEligible(stored)) {
        problems
            .computeIfAbsent(
                new Problem(stored.data(), stored.options()), unused -> new LinkedHashMap<>())
            .putIfAbsent(stored.estimator(), stored);
      }
    }
    List<RefereeCheck> parts =
        workers.map(
            "Against the referee",
            List.copyOf(problems.values()),
            byEstimator -> judge(List.copyOf(byEstimator.values())));
    return new RefereeCheck(
        Findings.merge(parts.stream().map(RefereeCheck::findings).toList()),
        parts.stream().flatMap(part -> part.metafor.stream()).toList());
  }

  private static boolean isEligible(StoredCase stored) {
    return stored.kind() == Kind.FITS
        && stored.test().equals("knha")
        && Set.of("weights").containsAll(stored.options().code().keySet());
  }

  private static RefereeCheck judge(List<StoredCase> cases) {
    List<Measurement> measurements = new ArrayList<>();
    List<Distance> distances = new ArrayList<>();
    try {
      double[] vi = cases.get(0).data().get("vi");
      if (vi.length > 1 && Arrays.stream(vi).allMatch(v -> v > 0)) {
        Referee referee = refereeOf(cases.get(0).fit());
        for (StoredCase stored : cases) {
          if (referee.canSolve(stored.estimator())) {
            Fit exact = stored.analysis().with(Solver.EXACT).fit(stored.studies());
            Referee.Result truth = referee.solve(exact.analysis().estimator().label());
            measurements.addAll(measure(stored, truth, exact));
            distances.add(distance(stored, truth, exact.coefficients().get(0).criticalValue()));
          }
        }
      }
    } catch (InputException | DamagedReferenceException e) {
      return new RefereeCheck(
          Findings.fault(cases.get(0).describe() + " cannot be refereed: " + e.getMessage()),
          List.of());
    }
    return new RefereeCheck(Findings.of(distances.size(), measurements), distances);
  }

  private static Referee refereeOf(Fit fit) {
    Studies studies = fit.studies();
    List<double[]> columns = new ArrayList<>();
    if (studies.hasIntercept()) {
      columns.add(Arrays.stream(studies.effects()).map(y -> 1).toArray());
    }
    Arrays.stream(fit.keptModerators()).forEach(j -> columns.add(studies.moderator(j)));
    return Referee.of(
        studies.effects(),
        studies.variances(),
        columns.toArray(double[][]::new),
        studies.weights().orElse(null));
  }

  private static List<Measurement> measure(StoredCase stored, Referee.Result truth, Fit exact) {
    List<Measurement> measurements = new ArrayList<>();
    measurements.add(measure(stored, "tau2", truth.tau2(), exact.tau2(), tau2Floor(stored)));
    List<Estimate> coefficients = exact.coefficients();
    double[][] covariance = exact.covariance();
    for (int j = 0; j < coefficients.size(); j++) {
      double variance = truth.variances().get(j);
      double b = truth.coefficients().get(j);
      measurements.add(
          measure(
              stored, "b", b, coefficients.get(j).value(), Floors.ofEstimate(Math.sqrt(variance))));
      // The referee leaves a trace of rounding, far below this floor, in a perfect fit.
      measurements.add(measure(stored, "vb", variance, covariance[j][j], 1e-100));
    }
    return measurements;
  }

  private static Measurement measure(
      StoredCase stored, String field, double expected, double actual, double floor) {
    double error = Measurement.relativeError(expected, actual, floor);
    return new Measurement(
        stored.describe() + " (exact solver)",
        stored.estimator(),
        field,
        expected,
        actual,
        error,
        ALLOWED,
        stored::call);
  }

  private static double tau2Floor(StoredCase stored) {
    return ErrorFloors.SHARE * Arrays.stream(stored.data().get("vi")).min().orElseThrow();
  }

  private static Distance distance(StoredCase stored, Referee.Result truth, double critical) {
    if (!stored.error().isEmpty()) {
      return new Distance(stored, Double.NaN, Double.NaN);
    }
    double[] lower = required(stored.fields(), "ci.lb");
    double[] upper = required(stored.fields(), "ci.ub");
    double largest = 0;
    for (int j = 0; j < Math.min(lower.length, truth.coefficients().size()); j++) {
      double b = truth.coefficients().get(j);
      double margin = critical * Math.sqrt(truth.variances().get(j));
      double move = Math.max(Math.abs(b - margin - lower[j]), Math.abs(b + margin - upper[j]));
      largest = upper[j] > lower[j] ? Math.max(largest, move / (upper[j] - lower[j])) : largest;
    }
    double tau2 = required(stored.fields(), "tau2")[0];
    return new Distance(
        stored, Measurement.relativeError(truth.tau2(), tau2, tau2Floor(stored)), largest);
  }
}
