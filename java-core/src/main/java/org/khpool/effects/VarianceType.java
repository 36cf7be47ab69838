package org.khpool.effects;

/** The formulas for a sampling variance, under the names of metafor's {@code vtype}. */
public enum VarianceType {
  /** The usual large-sample approximation. */
  LS,
  /** For standardised means: the variance of the uncorrected effect, times J^2. */
  LS2,
  /** For SMD: Hedges' unbiased estimate. */
  UB,
  /** For MD: both groups are taken to have the same variance. */
  HO
}
