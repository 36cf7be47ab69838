package org.khpool.bayes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.khpool.bayes.BayesianModel.HKSJ;
import static org.khpool.bayes.BayesianModel.T_APPROX;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What follows from the models themselves, and the notes that come with a fit. */
class PosteriorTest {
  private static final BayesianAnalysis DEFAULTS = BayesianAnalysis.withDefaults();

  @ParameterizedTest
  @EnumSource(BayesianModel.class)
  void followsAChangeOfUnitsSignOrderAndLabels(BayesianModel model) {
    DataSet data = DataSet.named("three_districts");
    int[] order = IntStream.range(0, data.yi().length).map(i -> 5 * i % 11).toArray();
    DataSet changed =
        new DataSet(
            Arrays.stream(order).mapToDouble(i -> -1e4 * data.yi()[i]).toArray(),
            Arrays.stream(order).mapToDouble(i -> 1e4 * data.sei()[i]).toArray(),
            Arrays.stream(order).map(i -> 100 - 70 * data.study()[i]).toArray());
    Posterior before = Reference.fit("three_districts", model);
    Posterior after = changed.fit(DEFAULTS.with(model).withPriorScales(1e4, 5e3, 1));
    double tolerance = 1e-3 * after.mu().sd();
    assertEquals(-1e4 * before.mu().interval().lower(), after.mu().interval().upper(), tolerance);
    assertEquals(
        -1e4 * before.predictionInterval().lower(), after.predictionInterval().upper(), tolerance);
    assertEquals(1e4 * before.tau().mean(), after.tau().mean(), tolerance);
    assertFalse(after.conflictsWithPriors());
  }

  @Test
  void halvingTheErrorsAndDoublingThePriorScaleDoublesPhi() {
    DataSet data = DataSet.named("bcg");
    DataSet halved = DataSet.of(data.yi(), Arrays.stream(data.sei()).map(s -> s / 2).toArray());
    Marginal before = Reference.fit("bcg", HKSJ).phi().orElseThrow();
    Marginal after = halved.fit(DEFAULTS.withPriorScales(1, 0.5, 2)).phi().orElseThrow();
    assertEquals(2 * before.median(), after.median(), 1e-3 * after.sd());
  }

  @Test
  void withoutHeterogeneityOrPriorInformationMuIsTheWeightedMeanAtAnyLevel() {
    DataSet data = DataSet.of(new double[] {1, 2}, 3, 4);
    for (double level : new double[] {0.5, 0.9, 0.9999}) {
      Posterior fit =
          data.fit(DEFAULTS.with(T_APPROX).withPriorScales(1e6, 1e-9, 1).withLevel(level));
      double z = NormalDistribution.of(0, 1).inverseCumulativeProbability((1 + level) / 2);
      assertEquals(1.36 + 2.4 * z, fit.mu().interval().upper(), 2.4e-3);
      assertEquals(1.36 - 2.4 * z, fit.predictionInterval().lower(), 2.4e-3);
    }
  }

  @Test
  void vanishingErrorsLeavePhiAtItsPriorAndTheOtherParametersUnmoved() {
    Posterior fit = DataSet.of(new double[] {0.1, 0.5, -0.3}, 1e-30, 1e-30, 1e-30).fit(HKSJ);
    Marginal phi = fit.phi().orElseThrow();
    assertEquals(2 * Math.sqrt(3) / Math.PI, phi.mean(), 1e-3);
    assertEquals(Math.sqrt(3 - 12 / (Math.PI * Math.PI)), phi.sd(), 1e-3);
    assertEquals(
        TDistribution.of(3).inverseCumulativeProbability(0.9875), phi.interval().upper(), 1e-3);
    Marginal tau = Reference.fit("tiny_errors", HKSJ).tau();
    assertEquals(tau.median(), fit.tau().median(), 1e-3 * tau.sd());
  }

  @Test
  void givesTheSameBitsOnAnyThread() {
    DataSet data = DataSet.named("bcg");
    double expected = Reference.fit("bcg", HKSJ).predictionInterval().upper();
    IntStream.range(0, 2)
        .parallel()
        .forEach(i -> assertEquals(expected, data.fit(HKSJ).predictionInterval().upper()));
  }

  @Test
  void plottedDensitiesHoldTheirProbabilityEvenWithTwoNarrowModes() {
    for (Posterior fit : List.of(Reference.fit("bcg", HKSJ), Reference.fit("far_pair", T_APPROX))) {
      for (Marginal marginal : List.of(fit.mu(), fit.tau(), fit.phi().orElse(fit.mu()))) {
        double[] x = marginal.grid();
        double area = 0;
        for (int i = 1; i < x.length; i++) {
          assertTrue(x[i] > x[i - 1]);
          area += (x[i] - x[i - 1]) * (marginal.density(x[i]) + marginal.density(x[i - 1])) / 2;
        }
        assertEquals(0.998, area, 0.01);
      }
    }
  }

  @Test
  void priorDensitiesAreThoseOfTheModels() {
    Posterior hksj = Reference.fit("bcg", HKSJ);
    assertEquals(NormalDistribution.of(0, 1).density(0.7), hksj.mu().priorDensity(0.7), 1e-12);
    assertEquals(2 / Math.PI, hksj.tau().priorDensity(0.5), 1e-12);
    assertEquals(0, hksj.tau().priorDensity(-0.5));
    assertEquals(
        2 * TDistribution.of(3).density(2), hksj.phi().orElseThrow().priorDensity(2), 1e-12);
    assertEquals(
        TDistribution.of(12).density(0.7),
        Reference.fit("bcg", T_APPROX).mu().priorDensity(0.7),
        1e-12);
  }

  @Test
  void notesPhiWellAboveOne() {
    assertTrue(Reference.fit("districts", HKSJ).isPhiWellAboveOne());
    assertFalse(Reference.fit("bcg", HKSJ).isPhiWellAboveOne());
    Posterior withoutPhi = Reference.fit("districts", T_APPROX);
    assertFalse(withoutPhi.isPhiWellAboveOne());
    assertTrue(withoutPhi.phi().isEmpty() && withoutPhi.probabilityPhiAboveOne().isEmpty());
  }

  @Test
  void notesAConflictOfScaleButNotAnOutlier() {
    assertTrue(Reference.fit("hundreds", HKSJ).conflictsWithPriors());
    assertFalse(Reference.fit("outlier", HKSJ).conflictsWithPriors());
    DataSet spread = DataSet.of(new double[] {-200, 0, 300}, 20, 20, 20);
    BayesianAnalysis analysis = DEFAULTS.with(T_APPROX);
    assertTrue(spread.fit(analysis.withPriorScales(1000, 0.5, 1)).conflictsWithPriors());
    assertFalse(spread.fit(analysis.withPriorScales(1000, 100, 1)).conflictsWithPriors());
  }

  @Test
  void admitsALargeErrorWhereDoublesCanHardlyResolveThePosterior() {
    DataSet data = DataSet.of(new double[] {0.3, 0.3, 0.3}, 1e-15, 1e-15, 1e-15);
    assertTrue(data.fit(T_APPROX).hasLargeIntegrationError());
  }
}
