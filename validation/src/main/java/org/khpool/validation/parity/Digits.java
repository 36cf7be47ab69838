package org.khpool.validation.parity;

import java.util.Locale;

/** Errors as text, the same in every locale. */
final class Digits {
  /** A double has no more digits than this to agree on. */
  static final int ALL = 16;

  private Digits() {}

  /** Returns the number of digits of agreement that a relative error amounts to. */
  static double of(double error) {
    return Math.max(0, Math.min(ALL, -Math.log10(error)));
  }

  static String scientific(double value) {
    return value == 0
        ? "0"
        : String.format(Locale.ROOT, value >= 0.1 && value < 1000 ? "%.1f" : "%.1e", value);
  }

  static String fixed(double value) {
    return String.format(Locale.ROOT, "%.1f", value);
  }
}
