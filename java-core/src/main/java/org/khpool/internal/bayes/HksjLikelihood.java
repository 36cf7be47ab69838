package org.khpool.internal.bayes;

import java.util.ArrayList;
import java.util.List;
import org.khpool.internal.quadrature.Effort;
import org.khpool.internal.quadrature.LogDensity;
import org.khpool.internal.quadrature.Range;

/** The product of the studies' likelihoods in {@link HksjModel}. Not safe for several threads. */
final class HksjLikelihood {
  /** Allows for the normal core of a study's likelihood, which reaches beyond that of the t. */
  private static final double TAIL_CURVATURE = 8;

  private final double[] effects;
  private final double[] variances;
  private final int degrees;
  private final int[][] studies;
  private final LikelihoodTable.Curve[] fineCurves;
  private final LikelihoodTable.Curve[] roughCurves;

  /** The largest curvature of each study's log t densities together, at phi = 1, inverted. */
  private final double[] coreVariances;

  // The studies of one observation, and the others.
  private final double[] singleEffects;
  private final double[] singleVariances;
  private final double[] singleLogVariances;
  private final List<int[]> replicated = new ArrayList<>();

  HksjLikelihood(Observations data) {
    effects = data.effects();
    variances = data.variances();
    degrees = data.degreesOfFreedom();
    studies = data.studies().toArray(new int[0][]);
    coreVariances = new double[studies.length];
    for (int j = 0; j < studies.length; j++) {
      double precision = 0;
      for (int i : studies[j]) {
        precision += (degrees + 1.0) / degrees / variances[i];
      }
      coreVariances[j] = 1 / precision;
      if (studies[j].length > 1) {
        replicated.add(studies[j]);
      }
    }
    singleEffects = new double[studies.length - replicated.size()];
    singleVariances = new double[singleEffects.length];
    singleLogVariances = new double[singleEffects.length];
    int n = 0;
    for (int[] study : studies) {
      if (study.length == 1) {
        singleEffects[n] = effects[study[0]];
        singleVariances[n] = variances[study[0]];
        singleLogVariances[n++] = Math.log(variances[study[0]]);
      }
    }
    // The errors of the studies add up.
    fineCurves = new LikelihoodTable(degrees, Math.min(1e-6, 1e-4 / studies.length)).curves(n);
    roughCurves = new LikelihoodTable(degrees, 0.05 / studies.length).curves(n);
  }

  /** Returns the positions of the observations of each study that has several. */
  List<int[]> replicated() {
    return replicated;
  }

  /** Returns the likelihood times a normal prior, as a function of mu, until the next call. */
  LogDensity times(Prior muPrior, double tau, double phi, Effort effort) {
    return new Product(muPrior, tau, phi, effort == Effort.FULL ? fineCurves : roughCurves);
  }

  private final class Product implements LogDensity {
    private final Prior prior;
    private final LikelihoodTable.Curve[] curves;
    private final ReplicatedStudy[] integrals = new ReplicatedStudy[replicated.size()];
    private final double[] peakCurvatures = new double[studies.length];

    // Between these two, mu is in no study's tail, so that the peak curvatures simply add up.
    private double coreLow = Double.NEGATIVE_INFINITY;
    private double coreHigh = Double.POSITIVE_INFINITY;
    private double coreCurvature;

    Product(Prior prior, double tau, double phi, LikelihoodTable.Curve[] curves) {
      this.prior = prior;
      this.curves = curves;
      double logRatio = 2 * Math.log(phi / tau);
      for (int n = 0; n < curves.length; n++) {
        double variance = tau * tau + phi * phi * singleVariances[n];
        curves[n].moveTo(variance, logRatio + singleLogVariances[n]);
      }
      for (int n = 0; n < integrals.length; n++) {
        integrals[n] = integral(replicated.get(n), tau, phi);
      }
      for (int j = 0; j < studies.length; j++) {
        // Convolution with a normal adds its variance to the reciprocal of a curvature bound.
        double variance = tau * tau + phi * phi * coreVariances[j];
        double reach = Math.sqrt(TAIL_CURVATURE * studies.length * variance);
        peakCurvatures[j] = 1 / variance;
        coreCurvature += peakCurvatures[j];
        coreLow = Math.max(coreLow, effects[studies[j][0]] - reach);
        coreHigh = Math.min(coreHigh, effects[studies[j][0]] + reach);
      }
    }

    private ReplicatedStudy integral(int[] study, double tau, double phi) {
      double[] own = new double[study.length];
      double[] squaredScales = new double[study.length];
      for (int n = 0; n < study.length; n++) {
        own[n] = effects[study[n]];
        squaredScales[n] = phi * phi * variances[study[n]];
      }
      return new ReplicatedStudy(own, squaredScales, degrees, tau);
    }

    @Override
    public double logConstant() {
      double sum = 0;
      for (LikelihoodTable.Curve curve : curves) {
        sum += curve.logConstant();
      }
      return sum;
    }

    @Override
    public double logDensity(double mu) {
      double sum = prior.logDensity(mu);
      for (int n = 0; n < curves.length; n++) {
        sum += curves[n].at(singleEffects[n] - mu);
      }
      for (ReplicatedStudy integral : integrals) {
        sum += integral.logLikelihood(mu);
      }
      return sum;
    }

    @Override
    public double curvature(double low, double high) {
      double sum = 1 / (prior.scale() * prior.scale());
      if (high >= coreLow && low <= coreHigh) {
        return sum + coreCurvature;
      }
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
