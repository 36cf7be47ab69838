package org.khpool.bayes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Compares every summary with Stan, JAGS and a brute-force integration. */
class StoredPosteriorsTest {
  static final List<Reference> STAN = Reference.read(DataSet.REFERENCES.resolve("stan.csv"));
  static final List<Reference> JAGS = Reference.read(DataSet.REFERENCES.resolve("jags.csv"));
  static final List<Reference> BRUTE_FORCE =
      Reference.read(Path.of("src/test/resources/org/khpool/bayes/brute-force.csv"));

  /** The Stan runs have too few draws at small phi, which biases these summaries. */
  private static final Set<String> STAN_IS_OFF =
      Set.of("bcg hksj phi mean", "bcg hksj phi median", "bcg hksj tau mean", "bcg hksj tau q975");

  private static final int JAGS_DRAWS = 400_000;

  @ParameterizedTest
  @FieldSource("JAGS")
  void agreesWithJagsWithinFourMonteCarloErrors(Reference jags) {
    // If every draw fell on one side, the batches show no error, but one draw is the resolution.
    double error = jags.error() > 0 ? jags.error() : 1.0 / JAGS_DRAWS;
    assertEquals(jags.value(), jags.computed(), 4 * error);
  }

  @ParameterizedTest
  @FieldSource("STAN")
  void agreesWithStanUnlessBothOtherReferencesContradictIt(Reference stan) {
    // Only the mean's error is recorded. A tail quantile is about three times less sure.
    double errors =
        switch (stan.statistic()) {
          case "mean" -> 4;
          case "sd", "median" -> 5;
          default -> 12;
        };
    double tolerance = errors * stan.sibling(STAN, stan.parameter(), "mean").error();
    if (STAN_IS_OFF.contains(stan.toString())) {
      for (List<Reference> table : List.of(JAGS, BRUTE_FORCE)) {
        double other = stan.sibling(table, stan.parameter(), stan.statistic()).value();
        assertTrue(Math.abs(other - stan.value()) > tolerance);
      }
    } else {
      assertEquals(stan.value(), stan.computed(), tolerance);
    }
  }

  @ParameterizedTest
  @FieldSource("BRUTE_FORCE")
  void isWithinATenthOfAPercentOfAnSdAndWithinItsOwnErrorEstimate(Reference exact) {
    double sd = unit(exact);
    double error = Math.abs(exact.computed() - exact.value());
    assertTrue(exact.error() < 5e-4 * sd, "the reference has converged");
    assertEquals(0, error / sd, 1e-3);
    assertEquals(0, error, exact.posterior().integrationError() * sd + exact.error());
    assertFalse(exact.posterior().hasLargeIntegrationError());
  }

  private static double unit(Reference exact) {
    if (exact.statistic().startsWith("above")) {
      return 0.4;
    }
    if (!exact.parameter().equals("new")) {
      return exact.sibling(BRUTE_FORCE, exact.parameter(), "sd").value();
    }
    double tauMean = exact.sibling(BRUTE_FORCE, "tau", "mean").value();
    double tauSd = exact.sibling(BRUTE_FORCE, "tau", "sd").value();
    return Math.hypot(exact.sibling(BRUTE_FORCE, "mu", "sd").value(), Math.hypot(tauMean, tauSd));
  }
}
