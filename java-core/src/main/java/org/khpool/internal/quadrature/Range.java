package org.khpool.internal.quadrature;

/** A stretch of the real line. */
public record Range(double low, double high) {
  public double width() {
    return high - low;
  }

  /** Returns how far x lies outside [low, high]: 0 if it is inside. */
  public static double distance(double x, double low, double high) {
    return x < low ? low - x : x > high ? x - high : 0;
  }
}
