package org.khpool.validation.referee;

import static org.khpool.validation.referee.Fixtures.assertPromisedDigits;
import static org.khpool.validation.referee.Fixtures.assertRelative;
import static org.khpool.validation.referee.Fixtures.repeated;

import java.math.BigDecimal;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.aggregator.ArgumentsAccessor;
import org.junit.jupiter.params.provider.CsvFileSource;

/** One meta-regression against what reference-values.R wrote, with metafor and with Rmpfr. */
class RefereeAgainstRTest {
  private static final double[] Y = {-0.89, -1.59, 0.35, -1.44, -0.22, 0.79, -1.62, 0.01};
  private static final double[] V = {0.33, 0.19, 0.42, 0.02, 0.05, 0.007, 0.22, 0.004};
  private static final double[] YEAR = {1948, 1949, 1960, 1977, 1973, 1953, 1973, 1980};
  private static final double[] DOSE = {4.4, 5.5, 4.2, 5.2, 1.3, 4.4, 1.9, 1.3};
  private static final double[] WEIGHTS = {1, 2, 0.5, 7, 4, 12, 2, 16};

  /** What metafor's double precision supports. */
  private static final double ERROR = 1e-11;

  @ParameterizedTest
  @CsvFileSource(resources = "metafor-fits.csv")
  void agreesWithConvergedMetafor(ArgumentsAccessor row) {
    double[][] x = {repeated(1, 8), Arrays.stream(YEAR).map(year -> year - 1965).toArray(), DOSE};
    Referee.Result result =
        Referee.of(Y, V, x, row.getBoolean(1) ? WEIGHTS : null).solve(row.getString(0));

    assertRelative(result.tau2(), row.getDouble(2), ERROR);
    for (int j = 0; j < 3; j++) {
      assertRelative(result.coefficients().get(j), row.getDouble(3 + j), ERROR);
      assertRelative(result.variances().get(j), row.getDouble(6 + j), ERROR);
    }
  }

  @ParameterizedTest
  @CsvFileSource(resources = "mpfr-tau2.csv")
  void agreesWithFullMatricesIn400Bits(String method, BigDecimal expected) {
    double[][] x = {repeated(1, 8), YEAR, DOSE};
    assertPromisedDigits(method, Fixtures.tau2(method, Y, V, x, WEIGHTS), expected);
  }
}
