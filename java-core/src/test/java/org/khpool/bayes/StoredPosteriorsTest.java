package org.khpool.bayes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Compares every summary with a brute-force integration. The validation module has JAGS. */
class StoredPosteriorsTest {
  static final List<Reference> BRUTE_FORCE =
      Reference.read(Path.of("src/test/resources/org/khpool/bayes/brute-force.csv"));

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
