package org.khpool.effects;

import org.khpool.studies.InputException;

/**
 * Whose formulas and rules to follow where programs differ: effect sizes, zero cells, I2 and the
 * prediction interval. They never change the estimator or the test. What a program does not define
 * is done as in metafor.
 */
public enum Conventions {
  /** The R package metafor. */
  METAFOR("metafor", "metafor"),
  /** Cochrane's Review Manager. */
  REVMAN("revman", "RevMan"),
  /** Stata's {@code meta} commands. */
  STATA("stata", "Stata");

  private final String label;
  private final String program;

  Conventions(String label, String program) {
    this.label = label;
    this.program = program;
  }

  /** Returns the name used for {@code conventions} in R. */
  public String label() {
    return label;
  }

  /** Returns the program's name, for readers. */
  public String program() {
    return program;
  }

  /**
   * Returns the conventions with this label.
   *
   * @throws InputException if there are none
   */
  public static Conventions named(String label) {
    for (Conventions conventions : values()) {
      if (conventions.label.equals(label)) {
        return conventions;
      }
    }
    throw new InputException(
        "Unknown `conventions` \"" + label + "\"; use one of metafor, revman, stata");
  }
}
