package org.khpool.internal.bayes;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The table against the direct sum, which {@link StudyLikelihoodTest} holds to a dense grid. */
class LikelihoodTableTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 12, 499})
  void keepsItsToleranceWhereItIsUsedOftenAndBeyondItsEdges(int nu) {
    NormalPlusStudent direct = new NormalPlusStudent(nu);
    LikelihoodTable.Curve curve = new LikelihoodTable(nu, 1e-6).curves(1)[0];
    Random random = new Random(nu);
    for (int n = 0; n < 6000; n++) {
      double wildness = n % 100 == 0 ? 30 : 1;
      double logRatio = 3 * wildness * random.nextGaussian();
      double tau2 = Math.exp(random.nextGaussian());
      double squaredScale = tau2 * Math.exp(logRatio);
      curve.moveTo(tau2 + squaredScale, logRatio);
      for (int again = 0; again < 4; again++) {
        double z = 3 * Math.exp(wildness * random.nextGaussian() / 2) * random.nextDouble();
        double d = z * Math.sqrt(tau2 + squaredScale);
        assertEquals(
            direct.logDensity(d, tau2, squaredScale), curve.logConstant() + curve.at(d), 1e-6);
      }
    }
  }
}
