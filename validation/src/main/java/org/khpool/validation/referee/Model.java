package org.khpool.validation.referee;

import static org.khpool.validation.referee.Decimals.WORKING;
import static org.khpool.validation.referee.Decimals.vector;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Collections;

/** The data of y_i ~ N(x_i'b, v_i + t), and their fit at any t. */
final class Model {
  private final BigDecimal[] y;
  private final BigDecimal[] v;
  private final Design design;
  private final BigDecimal smallestVariance;
  private final BigDecimal largestVariance;

  Model(double[] yi, double[] vi, double[][] xColumns) {
    y = Decimals.of(yi);
    v = Decimals.of(vi);
    design = new Design(xColumns);
    smallestVariance = Collections.min(Arrays.asList(v));
    largestVariance = Collections.max(Arrays.asList(v));
  }

  int k() {
    return y.length;
  }

  int df() {
    return k() - design.p();
  }

  Design design() {
    return design;
  }

  BigDecimal smallestVariance() {
    return smallestVariance;
  }

  BigDecimal largestVariance() {
    return largestVariance;
  }

  /** sum((y - mean(y))^2) / k, whatever the moderators. */
  BigDecimal varianceOfEffects() {
    BigDecimal count = BigDecimal.valueOf(k());
    BigDecimal mean = Decimals.sum(k(), i -> y[i]).divide(count, WORKING);
    return Decimals.sum(k(), i -> y[i].subtract(mean).pow(2)).divide(count, WORKING);
  }

  BigDecimal[] variancesAt(BigDecimal t) {
    return vector(k(), i -> v[i].add(t));
  }

  BigDecimal[] weightsAt(BigDecimal t) {
    // The decimals that give the smallest weight its working precision.
    BigDecimal largest = largestVariance.add(t);
    int scale = WORKING.getPrecision() + largest.precision() - largest.scale();
    BigDecimal[] variances = variancesAt(t);
    BigDecimal one = BigDecimal.ONE.setScale(scale + variances[0].scale());
    return vector(k(), i -> one.divide(variances[i], scale, RoundingMode.DOWN));
  }

  LeastSquares fitAt(BigDecimal t) {
    return fitWith(weightsAt(t));
  }

  LeastSquares fitWith(BigDecimal[] weights) {
    return new LeastSquares(design, y, weights);
  }

  LeastSquares unweightedFit() {
    return fitWith(vector(k(), i -> BigDecimal.ONE));
  }
}
