package org.khpool.effects;

/** The natural values that a measure can take, and the one that means no effect, or else NaN. */
enum Domain {
  DIFFERENCE(Double.NEGATIVE_INFINITY, 0, Double.POSITIVE_INFINITY),
  RATIO(0, 1, Double.POSITIVE_INFINITY),
  SIGNED_UNIT(-1, 0, 1),
  SUPERIORITY(0, 0.5, 1),
  SHARE(0, Double.NaN, 1),
  AMOUNT(0, Double.NaN, Double.POSITIVE_INFINITY),
  LOCATION(Double.NEGATIVE_INFINITY, Double.NaN, Double.POSITIVE_INFINITY),
  RELIABILITY(Double.NEGATIVE_INFINITY, Double.NaN, 1);

  final double lowest;
  final double noEffect;
  final double highest;

  Domain(double lowest, double noEffect, double highest) {
    this.lowest = lowest;
    this.noEffect = noEffect;
    this.highest = highest;
  }
}
