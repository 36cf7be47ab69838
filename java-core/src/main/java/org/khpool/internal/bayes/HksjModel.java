package org.khpool.internal.bayes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.khpool.internal.quadrature.LogDensity;
import org.khpool.internal.quadrature.Range;
import org.khpool.studies.InputException;

/** The model "hksj". Each study's effect is integrated out numerically. */
public final class HksjModel extends HierarchicalModel {
  private static final int MOST_OBSERVATIONS = 500;
  private static final int MOST_PER_STUDY = 50;

  /** A study of several observations costs about as much as this many of one. */
  private static final int REPLICATED_COST = 6;

  private static final int WORK_BUDGET = 8_000_000;
  private static final int MOST_SLICES = 40_000;

  /** The likelihood of a replicated study needs nodes within a small part of a standard error. */
  private static final double SMALLEST_RELATIVE_ERROR = 1e-9;

  /** Allows for the normal core of a study's likelihood, which reaches beyond that of the t. */
  private static final double TAIL_CURVATURE = 8;

  private final NormalPlusStudent convolution;
  private final List<int[]> replicated = new ArrayList<>();

  public HksjModel(Observations data, PriorScales scales) {
    super(data, scales, Prior.normal(scales.mu()));
    convolution = new NormalPlusStudent(data.degreesOfFreedom());
    for (int[] study : data.studies()) {
      if (study.length > 1) {
        replicated.add(study);
      }
    }
    checkSize();
    checkResolution();
    Ties.requireProperPosterior(data);
  }

  @Override
  public boolean hasPhi() {
    return true;
  }

  /** The density is flat in tau while tau is far below every phi s. */
  @Override
  public Range tauModes() {
    Range errors = data().standardErrors();
    return new Range(
        Math.min(phiModes().low() * errors.low() / Math.sqrt(data().size()), scales().tau()),
        data().hull().width() + scales().phi() * errors.high() + scales().mu() + scales().tau());
  }

  /** The density is a power of phi while every phi s is far below every gap between effects. */
  @Override
  public Range phiModes() {
    Range errors = data().standardErrors();
    double gap = Ties.smallestGap(data().effects());
    return new Range(
        Math.min(gap / errors.high(), scales().phi()) / data().size(),
        data().hull().width() / errors.low() + scales().phi());
  }

  @Override
  public int sliceBudget() {
    return Math.min(
        MOST_SLICES, WORK_BUDGET / (data().size() + REPLICATED_COST * replicated.size()));
  }

  @Override
  public LogDensity given(double tau, double phi) {
    return new Product(tau, phi);
  }

  private void checkSize() {
    if (data().size() > MOST_OBSERVATIONS) {
      throw tooLarge(MOST_OBSERVATIONS + " observations, but `yi` has " + data().size());
    }
    for (int[] study : replicated) {
      if (study.length > MOST_PER_STUDY) {
        throw tooLarge(MOST_PER_STUDY + " observations per `study`, but one has " + study.length);
      }
    }
  }

  private static InputException tooLarge(String limit) {
    return new InputException(
        "The \"hksj\" model takes at most " + limit + "; the \"t_approx\" model takes more");
  }

  private void checkResolution() {
    int[] unresolved =
        replicated.stream()
            .flatMapToInt(Arrays::stream)
            .filter(
                i ->
                    Math.sqrt(data().variances()[i])
                        < SMALLEST_RELATIVE_ERROR * Math.abs(data().effects()[i]))
            .sorted()
            .toArray();
    if (unresolved.length > 0) {
      throw new InputException(
          "In a study of several observations, `sei` must be at least 1e-9 times `yi`", unresolved);
    }
  }

  /** The prior of mu times every study's likelihood. */
  private final class Product implements LogDensity {
    private final double tau2;
    private final double[] effects = data().effects();
    private final double[] squaredScales = new double[data().size()];
    private final int[][] studies = data().studies().toArray(new int[0][]);
    private final double[] peakCurvatures = new double[studies.length];
    private final List<ReplicatedStudy> integrals = new ArrayList<>();

    Product(double tau, double phi) {
      tau2 = tau * tau;
      int nu = data().degreesOfFreedom();
      for (int j = 0; j < studies.length; j++) {
        double precision = 0;
        for (int i : studies[j]) {
          squaredScales[i] = phi * phi * data().variances()[i];
          precision += (nu + 1.0) / nu / squaredScales[i];
        }
        // Convolution with a normal adds its variance to the reciprocal of a curvature bound.
        peakCurvatures[j] = 1 / (tau2 + 1 / precision);
      }
      for (int[] study : replicated) {
        integrals.add(
            new ReplicatedStudy(
                Observations.pick(effects, study),
                Observations.pick(squaredScales, study),
                nu,
                tau));
      }
    }

    @Override
    public double logConstant() {
      return 0;
    }

    @Override
    public double logDensity(double mu) {
      double sum = muPrior().logDensity(mu);
      for (int[] study : studies) {
        if (study.length == 1) {
          sum += convolution.logDensity(effects[study[0]] - mu, tau2, squaredScales[study[0]]);
        }
      }
      for (ReplicatedStudy integral : integrals) {
        sum += integral.logLikelihood(mu);
      }
      return sum;
    }

    @Override
    public double curvature(double low, double high) {
      double sum = 1 / (scales().mu() * scales().mu());
      for (int j = 0; j < studies.length; j++) {
        double tail = 0;
        for (int i : studies[j]) {
          double distance = Range.distance(effects[i], low, high);
          tail += TAIL_CURVATURE * studies.length / (distance * distance);
        }
        sum += Math.min(peakCurvatures[j], tail);
      }
      return sum;
    }
  }
}
