package org.khpool.internal.regression;

/**
 * A least-squares fit with weights W, and the forms in P = W - WX(X'WX)^-1 X'W that the estimators
 * of tau2 are made of. P itself is never formed. Coefficients refer to the centred model, and
 * returned arrays must not be changed.
 */
public interface WeightedFit {
  /** Returns the diagonal of W. */
  double[] weights();

  /** Returns b. */
  double[] coefficients();

  /** Returns y - Xb. */
  double[] residuals();

  /** Returns (X'WX)^-1, the variance of b when the weights are inverse variances. */
  double[][] covariance();

  /** Returns the variance of b when the studies have these variances, whatever the weights. */
  double[][] sandwich(double[] variances);

  /** Returns orthonormal columns that span W^(1/2) X. */
  double[][] basis();

  /** Returns log det(X'WX). */
  double logDetInformation();

  /** Returns tr(W), the sum of the weights. */
  double traceW();

  /** Returns tr(WW). */
  double traceWw();

  /** Returns y'Py, the weighted residual sum of squares. */
  double ypy();

  /** Returns y'PPy. */
  double yppy();

  /** Returns y'PPPy. */
  double ypppy();

  /** Returns tr(P). */
  double traceP();

  /** Returns tr(PP). */
  double tracePp();

  /** Returns tr(PD) for the diagonal matrix D. */
  double tracePd(double[] d);

  /** Returns tr(PDPD) for the diagonal matrix D. */
  double tracePdpd(double[] d);
}
