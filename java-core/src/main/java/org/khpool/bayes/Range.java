package org.khpool.bayes;

/** A stretch of the real line. */
record Range(double low, double high) {
  double width() {
    return high - low;
  }

  /** Returns how far x lies outside [low, high]: 0 if it is inside. */
  static double distance(double x, double low, double high) {
    return x < low ? low - x : x > high ? x - high : 0;
  }
}
