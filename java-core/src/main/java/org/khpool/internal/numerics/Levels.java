package org.khpool.internal.numerics;

import org.khpool.studies.InputException;

/** The check of a confidence level. */
public final class Levels {
  private Levels() {}

  /** Returns the level, which must be a proportion such as 0.95. */
  public static double checked(double level) {
    if (!(level > 0 && level < 1)) {
      throw new InputException("`level` must lie between 0 and 1, but is " + level);
    }
    return level;
  }
}
