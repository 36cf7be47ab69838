package org.khpool.bayes;

import java.util.Arrays;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/** A fixed composite Gauss-Legendre grid for the brute-force calculation. */
public final class Panels {
  private static final int ORDER = 8;
  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(ORDER, 0, 1);

  public final double[] nodes;
  public final double[] weights;
  private final double[] edges;

  private Panels(double[] edges) {
    this.edges = edges;
    nodes = new double[(edges.length - 1) * ORDER];
    weights = new double[nodes.length];
    for (int n = 0; n < nodes.length; n++) {
      double width = edges[n / ORDER + 1] - edges[n / ORDER];
      nodes[n] = edges[n / ORDER] + width * RULE.getPoint(n % ORDER);
      weights[n] = width * RULE.getWeight(n % ORDER);
    }
  }

  static Panels even(double low, double high, double width) {
    int count = (int) Math.ceil((high - low) / width);
    return new Panels(
        IntStream.rangeClosed(0, count).mapToDouble(i -> low + (high - low) * i / count).toArray());
  }

  /** Returns a copy that reaches down to {@code low}, by panels of growing width. */
  Panels extendedTo(double low) {
    TreeSet<Double> all = new TreeSet<>(Arrays.stream(edges).boxed().toList());
    for (double width = 2 * (edges[1] - edges[0]); all.first() > low; width *= 2) {
      all.add(Math.max(low, all.first() - width));
    }
    return new Panels(all.stream().mapToDouble(x -> x).toArray());
  }

  /** Covers [-reach, reach] with panels no wider than their distance from an anchor, or finest. */
  public static Panels graded(double[] anchors, double finest, double reach) {
    TreeSet<Double> edges = new TreeSet<>();
    bisect(-reach, reach, anchors, finest, edges);
    edges.add(reach);
    return new Panels(edges.stream().mapToDouble(x -> x).toArray());
  }

  private static void bisect(double a, double b, double[] anchors, double finest, Set<Double> to) {
    double distance = Double.POSITIVE_INFINITY;
    for (double anchor : anchors) {
      distance = Math.min(distance, Math.max(a - anchor, anchor - b));
    }
    if (b - a <= Math.max(finest, distance)) {
      to.add(a);
    } else {
      bisect(a, (a + b) / 2, anchors, finest, to);
      bisect((a + b) / 2, b, anchors, finest, to);
    }
  }

  /**
   * Returns weights w such that the sum of w f(nodes) is the integral over [from, to] of the kernel
   * times the panels' polynomials through f. The kernel must be smooth over the given step.
   */
  double[] against(DoubleUnaryOperator kernel, double from, double to, double step) {
    double[] result = new double[nodes.length];
    for (int p = 0; p < edges.length - 1; p++) {
      double low = Math.max(from, edges[p]);
      double high = Math.min(to, edges[p + 1]);
      if (low == edges[p] && high == edges[p + 1] && high - low <= step) {
        for (int n = p * ORDER; n < (p + 1) * ORDER; n++) {
          result[n] = weights[n] * kernel.applyAsDouble(nodes[n]);
        }
      } else if (low < high) {
        Panels parts = even(low, high, Math.min(step, high - low));
        for (int k = 0; k < parts.nodes.length; k++) {
          double mass = parts.weights[k] * kernel.applyAsDouble(parts.nodes[k]);
          for (int n = p * ORDER; n < (p + 1) * ORDER; n++) {
            result[n] += mass * lagrange(n, parts.nodes[k]);
          }
        }
      }
    }
    return result;
  }

  /** Returns the integral up to x of the function with these values at the nodes. */
  double below(double[] values, double x) {
    return dot(against(t -> 1, edges[0], x, Double.POSITIVE_INFINITY), values);
  }

  /** Returns the point at which an increasing function reaches p. */
  static double solve(DoubleUnaryOperator function, double p) {
    double low = -1e4;
    double high = 1e4;
    for (int iteration = 0; iteration < 64; iteration++) {
      double middle = (low + high) / 2;
      if (function.applyAsDouble(middle) < p) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int n = 0; n < a.length; n++) {
      sum += a[n] * b[n];
    }
    return sum;
  }

  private double lagrange(int node, double x) {
    double numerator = 1;
    double denominator = 1;
    int first = node - node % ORDER;
    for (int n = first; n < first + ORDER; n++) {
      if (n != node) {
        numerator *= x - nodes[n];
        denominator *= nodes[node] - nodes[n];
      }
    }
    return numerator / denominator;
  }
}
