package org.khpool.internal.regression;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.khpool.studies.Studies;

class WeightedMeanTest {
  private static final MathContext DIGITS = new MathContext(300);

  /** Compares the forms with those of P written out entry by entry, in 300 digits. */
  private static void assertFormsAreAccurate(double[] y, double[] v, double tolerance) {
    BigDecimal[] w =
        Arrays.stream(v)
            .mapToObj(variance -> BigDecimal.ONE.divide(new BigDecimal(variance), DIGITS))
            .toArray(BigDecimal[]::new);
    BigDecimal total = Arrays.stream(w).reduce(BigDecimal.ZERO, BigDecimal::add);
    BigDecimal ypy = BigDecimal.ZERO;
    BigDecimal yppy = BigDecimal.ZERO;
    BigDecimal traceP = BigDecimal.ZERO;
    BigDecimal tracePp = BigDecimal.ZERO;
    for (int i = 0; i < y.length; i++) {
      BigDecimal share = w[i].divide(total, DIGITS);
      BigDecimal score = BigDecimal.ZERO;
      for (int j = 0; j < y.length; j++) {
        BigDecimal entry = (i == j ? w[i] : BigDecimal.ZERO).subtract(share.multiply(w[j]), DIGITS);
        score = score.add(entry.multiply(new BigDecimal(y[j])), DIGITS);
        traceP = i == j ? traceP.add(entry) : traceP;
        tracePp = tracePp.add(entry.pow(2), DIGITS);
      }
      ypy = ypy.add(score.multiply(new BigDecimal(y[i])), DIGITS);
      yppy = yppy.add(score.pow(2), DIGITS);
    }
    WeightedFit fit = Model.of(Studies.of(y, v)).at(0);
    assertEquals(1, fit.ypy() / ypy.doubleValue(), tolerance, "y'Py");
    assertEquals(1, fit.yppy() / yppy.doubleValue(), tolerance, "y'PPy");
    assertEquals(1, fit.traceP() / traceP.doubleValue(), tolerance, "tr(P)");
    assertEquals(1, fit.tracePp() / tracePp.doubleValue(), tolerance, "tr(PP)");
  }

  @Test
  void formsKeepTheirDigitsAtAnyScaleAndUnderAnyDominance() {
    Random random = new Random(1);
    for (int trial = 0; trial < 400; trial++) {
      int k = random.nextInt(2, 9);
      double decades = new double[] {0.1, 2, 20, 199}[trial % 4];
      double lowest = random.nextDouble(-100, 100 - decades);
      double[] v = random.doubles(k, lowest, lowest + decades).map(e -> Math.pow(10, e)).toArray();
      double[] y = Arrays.stream(v).map(x -> random.nextGaussian() * Math.sqrt(x) / 10).toArray();
      assertFormsAreAccurate(y, v, 2e-14);
    }
  }

  /** Sums about the most precise study would lose a factor of k here. */
  @Test
  void aMostPreciseStudyThatIsAnOutlierCostsNoDigits() {
    Random random = new Random(1);
    double[] v = random.doubles(200, 1, 1.1).toArray();
    double[] y = random.doubles(200).toArray();
    v[7] = 0.99;
    y[7] = 1e6;
    assertFormsAreAccurate(y, v, 3e-15);
  }
}
