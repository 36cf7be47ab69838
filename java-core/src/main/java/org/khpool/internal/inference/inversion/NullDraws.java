package org.khpool.internal.inference.inversion;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.khpool.internal.numerics.QuasiNormals;
import org.khpool.internal.numerics.Vectors;

/**
 * Draws of the statistic at the true mu and tau2.
 *
 * <p>The weighted mean is normal, and independent of the differences between the studies. So only
 * those are drawn, and each draw is a {@link Parabola} in the standardised mean, whose tail is
 * known. The differences come from {@link QuasiNormals}, those of the most precise studies first.
 */
final class NullDraws {
  private final Statistic statistic;
  private final int size;

  NullDraws(Statistic statistic, int size) {
    this.statistic = statistic;
    this.size = size;
  }

  /** The number of draws in a replicate. */
  int size() {
    return size;
  }

  /** Hands over each draw at each u = log(1 + tau2), with that u's position. */
  void forEach(int replicate, double[] places, ObjIntConsumer<Parabola> receiver) {
    int k = statistic.variances().length;
    Truth[] truths =
        Arrays.stream(places).map(Math::expm1).mapToObj(Truth::new).toArray(Truth[]::new);
    QuasiNormals sequence = new QuasiNormals(k - 1, replicate);
    double[] y = new double[k];
    for (int draw = 0; draw < size; draw++) {
      double[] normals = sequence.next();
      double squares = Vectors.dot(normals, normals);
      for (int j = 0; j < truths.length; j++) {
        receiver.accept(truths[j].draw(normals, squares, y), j);
      }
    }
  }

  /** One true tau2. Each study is drawn as its difference from the mean of those before it. */
  private final class Truth {
    private final double[] spreads;
    private final double[] shares;
    private final double totalWeight;
    private final double rootWeight;
    private final double logVariances;

    Truth(double tau2) {
      double[] v = statistic.variances();
      spreads = new double[v.length];
      shares = new double[v.length];
      double total = 1 / (v[0] + tau2);
      for (int i = 1; i < v.length; i++) {
        spreads[i] = Math.sqrt(v[i] + tau2 + 1 / total);
        total += 1 / (v[i] + tau2);
        shares[i] = 1 / (v[i] + tau2) / total;
      }
      totalWeight = total;
      rootWeight = Math.sqrt(total);
      logVariances = Vectors.sumOfLogs(v, tau2);
    }

    Parabola draw(double[] normals, double squares, double[] y) {
      double mean = 0;
      for (int i = 1; i < y.length; i++) {
        double difference = spreads[i] * normals[i - 1];
        y[i] = mean + difference;
        mean += shares[i] * difference;
      }
      Parabola t =
          statistic.of(
              statistic.mean(y, statistic.tau2(y)),
              new Statistic.Mean(mean, totalWeight, squares + logVariances));
      return new Parabola(t.curvature() / totalWeight, (t.centre() - mean) * rootWeight, t.least());
    }
  }
}
