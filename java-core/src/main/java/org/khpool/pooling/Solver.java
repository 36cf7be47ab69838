package org.khpool.pooling;

import java.util.Locale;
import org.khpool.studies.InputException;

/** How an estimator without a closed form is solved. */
public enum Solver {
  /**
   * Stop where metafor's defaults stop, so that the digits are the same. The exact solution is
   * computed too, and a {@link Notice} says when it matters.
   */
  METAFOR,
  /** The global maximum, or the root, to near machine precision and the same in any units. */
  EXACT;

  /** Returns the name used for {@code solver} in R. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /**
   * Returns the solver with this label.
   *
   * @throws InputException if there is none
   */
  public static Solver named(String label) {
    return switch (label) {
      case "metafor" -> METAFOR;
      case "exact" -> EXACT;
      default ->
          throw new InputException("Unknown `solver` \"" + label + "\"; use metafor or exact");
    };
  }
}
