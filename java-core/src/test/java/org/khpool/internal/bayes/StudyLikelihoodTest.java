package org.khpool.internal.bayes;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.khpool.bayes.Panels;

/** Both integrals over a study's effect, against a dense fixed grid, to a relative 1e-6. */
class StudyLikelihoodTest {
  private static final double[] TAUS = {1e-7, 1e-3, 0.1, 1, 30};
  private static final double[] SCALES = {1e-6, 0.02, 1, 50};
  private static final double[] MUS = {0, 0.013, 0.5, -4, 100};

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5, 12, 60, 499})
  void oneObservation(int nu) {
    NormalPlusStudent convolution = new NormalPlusStudent(nu);
    // The factor that the mixture leaves out: its step, and the gamma and t constants.
    double half = nu / 2.0;
    double logFactor =
        half * Math.log(half)
            - half
            + Math.log(half / (half + 2.5)) / 2
            - LogGamma.value(half + 0.5);
    for (double tau : TAUS) {
      for (double scale : SCALES) {
        for (double mu : MUS) {
          assertEquals(
              logIntegral(new double[] {0}, scale, nu, mu, tau),
              convolution.logDensity(mu, tau * tau, scale * scale) + logFactor,
              1e-6,
              "tau " + tau + ", scale " + scale + ", mu " + mu);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 12, 60})
  void severalObservations(int nu) {
    double[] effects = {0, 0.03, 1};
    for (double tau : TAUS) {
      for (double scale : SCALES) {
        double[] squares = {scale * scale, scale * scale, scale * scale};
        ReplicatedStudy study = new ReplicatedStudy(effects, squares, nu, tau);
        for (double mu : MUS) {
          assertEquals(
              logIntegral(effects, scale, nu, mu, tau),
              study.logLikelihood(mu) + effects.length * Math.log(nu) / 2,
              1e-6,
              "tau " + tau + ", scale " + scale + ", mu " + mu);
        }
      }
    }
  }

  /** Integrates over u = theta - mu, with t densities that lack their constant. */
  private static double logIntegral(double[] effects, double scale, int nu, double mu, double tau) {
    DoubleStream alongNormal =
        DoubleStream.iterate(-40, z -> z <= 40, z -> z + 1).map(z -> z * tau);
    double[] anchors =
        DoubleStream.concat(alongNormal, Arrays.stream(effects).map(y -> y - mu)).toArray();
    Panels grid = Panels.graded(anchors, Math.min(tau, scale) / 4, 2000);
    double logFactor = -Math.log(tau * Math.sqrt(2 * Math.PI)) - effects.length * Math.log(scale);
    double[] logTerms = new double[grid.nodes.length];
    double top = Double.NEGATIVE_INFINITY;
    for (int n = 0; n < logTerms.length; n++) {
      double u = grid.nodes[n];
      double product = 1;
      for (double y : effects) {
        double z = (y - mu - u) / scale;
        product *= 1 + z * z / nu;
      }
      logTerms[n] = -u * u / (2 * tau * tau) - (nu + 1) / 2.0 * Math.log(product);
      top = Math.max(top, logTerms[n]);
    }
    double sum = 0;
    for (int n = 0; n < logTerms.length; n++) {
      sum += grid.weights[n] * Math.exp(logTerms[n] - top);
    }
    return logFactor + top + Math.log(sum);
  }
}
