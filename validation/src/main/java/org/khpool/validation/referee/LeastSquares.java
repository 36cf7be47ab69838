package org.khpool.validation.referee;

import static org.khpool.validation.referee.Decimals.WORKING;
import static org.khpool.validation.referee.Decimals.dot;
import static org.khpool.validation.referee.Decimals.sum;
import static org.khpool.validation.referee.Decimals.times;
import static org.khpool.validation.referee.Decimals.vector;

import java.math.BigDecimal;

/** A weighted fit by the normal equations. Below, P = W - WX (X'WX)^-1 X'W. */
final class LeastSquares {
  private final Design design;
  private final BigDecimal[] weights;
  private final Matrix inverseGram;
  private final BigDecimal[] coefficients;
  private final BigDecimal[] residuals;
  private final BigDecimal[] weightedResiduals;

  LeastSquares(Design design, BigDecimal[] y, BigDecimal[] weights) {
    this.design = design;
    this.weights = weights;
    inverseGram = design.gram(weights).inverse();
    BigDecimal[] b = inverseGram.times(design.transposeTimes(times(weights, y)));
    coefficients = b;
    residuals = vector(y.length, i -> y[i].subtract(design.fitted(i, b)));
    weightedResiduals = times(weights, residuals);
  }

  BigDecimal[] coefficients() {
    return coefficients;
  }

  /** y'Py. */
  BigDecimal q() {
    return dot(weightedResiduals, residuals).round(WORKING);
  }

  /** y'PPy. */
  BigDecimal squaredLengthOfPy() {
    return dot(weightedResiduals, weightedResiduals).round(WORKING);
  }

  BigDecimal traceOfW() {
    return sum(weights.length, i -> weights[i]);
  }

  BigDecimal traceOfP() {
    return traceOfPGiven(weights);
  }

  /** tr(P diag(variances)), the mean of y'Py when y has those variances. */
  BigDecimal expectedQ(BigDecimal[] variances) {
    return traceOfPGiven(times(weights, variances));
  }

  /** The variances of the coefficients when y has the given ones. */
  BigDecimal[] sandwich(BigDecimal[] variances) {
    return inverseGram.sandwichDiagonal(design.gram(times(weights, times(weights, variances))));
  }

  /** tr(PD) = tr(WD) - tr((X'WX)^-1 X'WDWX), from the diagonal of WD. */
  private BigDecimal traceOfPGiven(BigDecimal[] wd) {
    BigDecimal explained = inverseGram.traceOfProduct(design.gram(times(weights, wd)));
    return sum(wd.length, i -> wd[i]).subtract(explained, WORKING);
  }
}
