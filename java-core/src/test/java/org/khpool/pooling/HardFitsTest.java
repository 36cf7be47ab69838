package org.khpool.pooling;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.empty;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.khpool.Accuracy.assertClose;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.khpool.Examples;
import org.khpool.studies.Studies;

class HardFitsTest {
  /** The file has 12 digits. */
  private static final double ERROR = 1e-10;

  @ParameterizedTest(name = "{index}: {0}")
  @CsvFileSource(resources = "/hard-fits.csv", numLinesToSkip = 1)
  void bothSolvers(
      String kind,
      String method,
      String yi,
      String vi,
      String metafor,
      double tau2,
      double estimate,
      double lower,
      double upper) {
    MetaAnalysis analysis = MetaAnalysis.withDefaults().with(Estimator.named(method));
    Fit exact = analysis.with(Solver.EXACT).fit(Examples.studies(yi, vi));
    assertClose(tau2, exact.tau2(), ERROR);
    assertClose(estimate, exact.pooled().value(), ERROR);
    assertClose(lower, exact.interval().lower(), ERROR);
    assertClose(upper, exact.interval().upper(), ERROR);
    assertThat(exact.notices(), empty());

    Fit fit = analysis.fit(Examples.studies(yi, vi));
    boolean fails = metafor.equals("error");
    assertClose(fails ? tau2 : Double.parseDouble(metafor), fit.tau2(), 1e-8);
    assertClose(tau2, fit.exactTau2(), ERROR);
    assertEquals(fails ? Solver.EXACT : Solver.METAFOR, fit.solver(), kind);
    assertThat(
        fit.notices().stream().map(Notice::kind).toList(),
        contains(fails ? Notice.Kind.FALLBACK : Notice.Kind.INEXACT));
  }

  /**
   * Two all but exact effects, 0 and 2, have a variance of 1 by ML and 2 by REML. A third study
   * with next to no weight changes neither, but stretches the search over many decades.
   */
  @Test
  void aWeightlessStudyDoesNotHideTheMaximum() {
    MetaAnalysis exact = MetaAnalysis.withDefaults().with(Solver.EXACT);
    for (double huge = 1e20; huge < 1e99; huge *= 1.7) {
      Studies studies =
          Studies.of(new double[] {0, 2, Math.sqrt(huge) / 2}, new double[] {1e-40, 1e-12, huge});
      assertClose(1, exact.with(Estimator.ML).fit(studies).tau2(), ERROR);
      assertClose(2, exact.with(Estimator.REML).fit(studies).tau2(), ERROR);
    }
  }
}
