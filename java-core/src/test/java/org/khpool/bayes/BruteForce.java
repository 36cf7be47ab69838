package org.khpool.bayes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * A posterior straight from the model's definition, on fixed dense grids in mu, log tau, log phi
 * and each study's true effect. It shares no code with the engine, and neither its normal mixture,
 * its search nor its error estimate. Slow: see {@link BruteForceTable}.
 */
final class BruteForce {
  private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);
  private static final double REACH = 10;

  private final DataSet data;
  private final BayesianModel model;
  private final boolean hksj;
  private final int nu;
  private final Panels mus;
  private final Panels logTaus;
  private final Panels logPhis;
  private final double[] phis;

  // Densities at the nodes, up to one factor.
  private final double[][] tauByMu;
  private final double[] phiDensity;

  /** The likelihood of one study's observations, by true effect and phi. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Study(Panels thetas, double[][] likelihood) {}

  BruteForce(DataSet data, BayesianModel model, Panels mus, Panels logTaus, Panels logPhis) {
    this.data = data;
    this.model = model;
    this.mus = mus;
    this.logTaus = logTaus;
    this.logPhis = logPhis;
    hksj = model == BayesianModel.HKSJ;
    nu = (int) Arrays.stream(data.study()).distinct().count() - 1;
    phis = hksj ? Arrays.stream(logPhis.nodes).map(Math::exp).toArray() : new double[] {1};
    tauByMu = new double[logTaus.nodes.length][mus.nodes.length];
    phiDensity = new double[phis.length];
    List<Study> studies = new ArrayList<>();
    Arrays.stream(data.study()).distinct().forEach(label -> studies.add(study(label)));
    for (int t = 0; t < tauByMu.length; t++) {
      for (int m = 0; m < mus.nodes.length; m++) {
        accumulate(t, m, studies);
      }
    }
  }

  /** Returns the values by "parameter,statistic". */
  Map<String, Double> summaries() {
    double[] mu = new double[mus.nodes.length];
    double[] tau = new double[tauByMu.length];
    for (int t = 0; t < tau.length; t++) {
      tau[t] = Panels.dot(tauByMu[t], mus.weights);
      for (int m = 0; m < mu.length; m++) {
        mu[m] += logTaus.weights[t] * tauByMu[t][m];
      }
    }
    double total = Panels.dot(tau, logTaus.weights);
    Map<String, Double> values = new LinkedHashMap<>();
    summarise("mu", mus, mu, x -> x, values);
    values.put("mu,above0", 1 - mus.below(mu, 0) / total);
    summarise("tau", logTaus, tau, Math::exp, values);
    if (hksj) {
      summarise("phi", logPhis, phiDensity, Math::exp, values);
      values.put("phi,above1", 1 - logPhis.below(phiDensity, 0) / total);
    }
    values.put("new,q025", Panels.solve(this::predictiveMassBelow, 0.025 * total));
    values.put("new,q975", Panels.solve(this::predictiveMassBelow, 0.975 * total));
    return values;
  }

  private Study study(int label) {
    int[] members =
        IntStream.range(0, data.study().length).filter(i -> data.study()[i] == label).toArray();
    double[] effects = Arrays.stream(members).mapToDouble(i -> data.yi()[i]).toArray();
    double narrowest =
        phis[0] * Arrays.stream(members).mapToDouble(i -> data.sei()[i]).min().orElseThrow();
    double reach = 1000 + REACH * Math.exp(logTaus.nodes[logTaus.nodes.length - 1]);
    // A product of normal densities peaks between the effects rather than at them.
    double[] weights =
        Arrays.stream(members).mapToDouble(i -> Math.pow(data.sei()[i], -2)).toArray();
    double[] mean = {Panels.dot(weights, effects) / Arrays.stream(weights).sum()};
    Panels thetas = Panels.graded(hksj ? effects : mean, narrowest / 2, reach);
    double[][] values = new double[thetas.nodes.length][phis.length];
    for (int q = 0; q < values.length; q++) {
      for (int p = 0; p < phis.length; p++) {
        values[q][p] = 1;
        for (int i : members) {
          double scale = phis[p] * data.sei()[i];
          double z = (data.yi()[i] - thetas.nodes[q]) / scale;
          values[q][p] *= (hksj ? student(z, nu) : Math.exp(-z * z / 2)) / scale;
        }
      }
    }
    return new Study(thetas, values);
  }

  private void accumulate(int t, int m, List<Study> studies) {
    double tau = Math.exp(logTaus.nodes[t]);
    double mu = mus.nodes[m];
    double prior =
        tau
            * switch (model) {
              case HKSJ -> Math.exp(-mu * mu / 2) * student(tau / 0.5, 1);
              case T_APPROX -> student(mu, nu) * student(tau / 0.5, 1);
              case NORMAL -> Math.exp(-Math.pow(tau / 0.5, 2) / 2);
            };
    if (prior == 0) {
      return;
    }
    double[] joint = new double[phis.length];
    Arrays.setAll(joint, p -> hksj ? prior * phis[p] * student(phis[p], 3) : prior);
    DoubleUnaryOperator normal = theta -> Math.exp(-Math.pow((theta - mu) / tau, 2) / 2) / tau;
    for (Study study : studies) {
      double[] kernel = study.thetas().against(normal, mu - REACH * tau, mu + REACH * tau, 4 * tau);
      double[] integral = new double[phis.length];
      for (int q = 0; q < kernel.length; q++) {
        if (kernel[q] != 0) {
          addMultiple(integral, kernel[q], study.likelihood()[q]);
        }
      }
      Arrays.setAll(joint, p -> joint[p] * integral[p]);
    }
    tauByMu[t][m] = hksj ? Panels.dot(joint, logPhis.weights) : joint[0];
    addMultiple(phiDensity, logTaus.weights[t] * mus.weights[m], joint);
  }

  private double predictiveMassBelow(double x) {
    double mass = 0;
    for (int t = 0; t < tauByMu.length; t++) {
      double tau = Math.exp(logTaus.nodes[t]);
      double from = x - REACH * tau;
      double[] step =
          mus.against(
              mu -> NORMAL.cumulativeProbability((x - mu) / tau), from, x + REACH * tau, tau);
      mass += logTaus.weights[t] * (mus.below(tauByMu[t], from) + Panels.dot(step, tauByMu[t]));
    }
    return mass;
  }

  private static void summarise(
      String name,
      Panels grid,
      double[] density,
      DoubleUnaryOperator value,
      Map<String, Double> to) {
    double total = Panels.dot(density, grid.weights);
    double[] masses = new double[density.length];
    Arrays.setAll(masses, n -> density[n] * grid.weights[n] / total);
    double[] values = Arrays.stream(grid.nodes).map(value).toArray();
    double mean = Panels.dot(masses, values);
    double[] squares = Arrays.stream(values).map(x -> (x - mean) * (x - mean)).toArray();
    to.put(name + ",mean", mean);
    to.put(name + ",sd", Math.sqrt(Panels.dot(masses, squares)));
    for (double p : new double[] {0.025, 0.5, 0.975}) {
      String statistic = p == 0.5 ? "median" : String.format(Locale.ROOT, "q%03.0f", 1000 * p);
      double x = Panels.solve(at -> grid.below(density, at), p * total);
      to.put(name + "," + statistic, value.applyAsDouble(x));
    }
  }

  private static void addMultiple(double[] sum, double factor, double[] values) {
    for (int p = 0; p < sum.length; p++) {
      sum[p] += factor * values[p];
    }
  }

  private static double student(double z, int degrees) {
    return Math.pow(1 + z * z / degrees, -(degrees + 1) / 2.0);
  }
}
