package org.khpool.pooling;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.empty;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.khpool.Examples;
import org.khpool.inference.Interval;
import org.khpool.studies.Studies;

/** Values from metafor 3.8-1, to the digits given. */
class PublishedAnalysesTest {
  private static final double SIX_DECIMALS = 5e-7;

  @Test
  void colditz1994() {
    Fit fit = MetaAnalysis.withDefaults().fit(Examples.bcg());
    assertEquals(-0.714532, fit.pooled().value(), SIX_DECIMALS);
    assertEquals(0.180792, fit.pooled().standardError(), SIX_DECIMALS);
    assertEquals(-3.952240, fit.pooled().statistic(), SIX_DECIMALS);
    assertEquals(0.001920, fit.pooled().pValue(), SIX_DECIMALS);
    assertEquals(-1.108444, fit.interval().lower(), SIX_DECIMALS);
    assertEquals(-0.320621, fit.interval().upper(), SIX_DECIMALS);
    assertEquals(0.313243, fit.tau2(), SIX_DECIMALS);
    assertEquals(0.166426, fit.tau2StandardError(), SIX_DECIMALS);
    assertEquals(152.233008, fit.heterogeneity().cochranQ().statistic(), SIX_DECIMALS);
    assertEquals(92.22, fit.heterogeneity().i2(), 0.005);
    assertEquals(100 * (152.233008 - 12) / 152.233008, fit.heterogeneity().i2FromQ(), 1e-6);
    Interval prediction = fit.predictionInterval(PredictionType.DEFAULT).orElseThrow();
    assertEquals(-1.996017, prediction.lower(), SIX_DECIMALS);
    assertEquals(0.566952, prediction.upper(), SIX_DECIMALS);
    assertThat(fit.notices(), empty());
  }

  @Test
  void intHout2014Zinc() {
    double[] vi = DoubleStream.of(24, 22.2, 21.3, 15.5, 17).map(w -> 1 / w).toArray();
    Fit fit =
        MetaAnalysis.withDefaults()
            .withTau2(0)
            .fit(Studies.of(Examples.numbers("-0.04 -0.07 -0.31 -1.36 -0.54"), vi));
    assertEquals(-0.3938, fit.pooled().value(), 5e-5);
    assertEquals(0.2254, fit.pooled().standardError(), 5e-5);
    assertEquals(0.1555, fit.pooled().pValue(), 5e-5);
    assertEquals(-1.0195, fit.interval().lower(), 5e-5);
    assertEquals(0.2319, fit.interval().upper(), 5e-5);
  }

  /** These two were computed with the real CompQuadForm, unlike the stored GENQM cases. */
  @ParameterizedTest
  @CsvSource({
    "bcg, 0.350042775, -0.588290807, 0.210195014, -1.046266401, -0.130315213",
    "raudenbush, 0.052336610, 0.099445617, 0.068762772, -0.045019607, 0.243910840"
  })
  void medianGeneralisedQ(
      String data, double tau2, double b, double se, double lower, double upper) {
    Studies studies = data.equals("bcg") ? Examples.bcg() : Examples.raudenbush();
    double[] weights = Arrays.stream(studies.variances()).map(v -> 1 / Math.sqrt(v)).toArray();
    Fit fit = MetaAnalysis.withDefaults().with(Estimator.GENQM).fit(studies.withWeights(weights));
    assertArrayEquals(
        new double[] {tau2, b, se, lower, upper},
        new double[] {
          fit.tau2(),
          fit.pooled().value(),
          fit.pooled().standardError(),
          fit.interval().lower(),
          fit.interval().upper()
        },
        1e-9);
  }

  /** rma.mv() gives these, where rma() gives Q = 209.7 and tau2 = 0.2986. */
  @Test
  void colditz1994ThroughTheOrigin() {
    Studies studies =
        Examples.bcg()
            .withModerators(Examples.numbers("44 55 42 52 13 44 19 13 27 42 18 33 33"))
            .withoutIntercept();
    Fit fit = MetaAnalysis.withDefaults().fit(studies);
    assertEquals(48.70208561, fit.heterogeneity().cochranQ().statistic(), 1e-8);
    assertEquals(0.086450, fit.exactTau2(), 1e-6);
    assertEquals(Notice.Kind.THROUGH_ORIGIN, fit.notices().get(0).kind());
  }
}
