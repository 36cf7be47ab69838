package org.khpool.pooling;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.khpool.Accuracy.assertClose;
import static org.khpool.Examples.numbers;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.khpool.analysis.Reported;
import org.khpool.analysis.Reported.Rounded;
import org.khpool.analysis.Reproduction;
import org.khpool.effects.Conventions;
import org.khpool.effects.EffectCalculator;
import org.khpool.effects.Effects;
import org.khpool.effects.Measure;
import org.khpool.effects.RawData;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** The first study has no events, the second a zero cell, and the last only events. */
class CountMethodTest {
  private static RawData data(Measure measure) {
    return RawData.of(
        measure,
        numbers("0 0 3 5 10"),
        numbers("10 12 12 15 0"),
        numbers("0 2 4 9 12"),
        numbers("11 11 10 13 0"));
  }

  private static Effects effects(Measure measure, Conventions conventions) {
    return EffectCalculator.withDefaults().with(conventions).effects(data(measure));
  }

  /** By rma.mh() and rma.peto() of metafor 3.8-1. */
  @ParameterizedTest
  @CsvSource({
    "MH, OR, -0.814320329736981, 0.515422271026511, 0.470596768756691",
    "MH, RR, -0.293446852946554, 0.187048132367122, 0.877616754998978",
    "MH, RD, -0.0937182278817807, 0.0581030718676296, 0.373957152436127",
    "PETO, PETO, -0.766502581738527, 0.485838400724434, 0.8826066079599"
  })
  void theDefaultsAreMetafors(
      CountMethod method, Measure measure, double estimate, double se, double q) {
    Fit fit =
        MetaAnalysis.withDefaults()
            .with(method)
            .fit(effects(measure, Conventions.METAFOR).studies());
    assertClose(estimate, fit.pooled().value(), 1e-12);
    assertClose(se, fit.pooled().standardError(), 1e-12);
    assertClose(q, fit.heterogeneity().cochranQ().statistic(), 1e-12);
    assertEquals(2, fit.heterogeneity().cochranQ().df());
  }

  @Test
  void revManLeavesOutDoubleZeroStudiesByMeasure() {
    assertArrayEquals(new int[] {1, 2, 3}, effects(Measure.OR, Conventions.REVMAN).usable());
    assertArrayEquals(new int[] {1, 2, 3, 4}, effects(Measure.RR, Conventions.REVMAN).usable());
    assertEquals(5, effects(Measure.RD, Conventions.REVMAN).usable().length);
  }

  @ParameterizedTest
  @EnumSource(names = {"OR", "RR", "RD"})
  void aSelectedStudyAloneKeepsItsCorrectedEffect(Measure measure) {
    Studies one = effects(measure, Conventions.REVMAN).studies().select(measure.isRatio() ? 0 : 1);
    Fit fit = MetaAnalysis.withDefaults().with(CountMethod.MH).fit(one);
    assertClose(one.effects()[0], fit.pooled().value(), 1e-13);
    assertClose(Math.sqrt(one.variances()[0]), fit.pooled().standardError(), 1e-13);
  }

  @Test
  void otherEffectsNoLongerHaveTheTables() {
    Studies studies = effects(Measure.OR, Conventions.METAFOR).studies();
    MetaAnalysis analysis = MetaAnalysis.withDefaults().with(CountMethod.MH);
    InputException refusal =
        assertThrows(InputException.class, () -> analysis.fit(studies.withEffects(1, 2, 3, 4, 5)));
    assertThat(refusal.reason(), containsString("2x2 table"));
  }

  @Test
  void aResultOfRmaMhIsTracedToIt() {
    Reported reported =
        new Reported(new Rounded(-0.8143, 4), new Rounded(-1.8245, 4), new Rounded(0.1959, 4));
    List<Reproduction.Group> groups =
        Reproduction.grouped(Reproduction.of(data(Measure.OR), 0.95).compareWith(reported, x -> x));
    assertEquals(
        List.of(List.of("metafor: rma.mh()")),
        groups.stream().map(Reproduction.Group::settings).toList());
  }
}
