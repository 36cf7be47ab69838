package org.khpool.pooling;

import org.khpool.studies.InputException;

/** The reference distribution of a prediction interval. */
public enum PredictionType {
  /** The same as for the confidence interval. */
  DEFAULT,
  /** t with one degree of freedom less for an estimated tau2, but at least one. */
  RILEY;

  /**
   * Returns the type called "default" or "riley", in any letter case.
   *
   * @throws InputException for any other name
   */
  public static PredictionType named(String label) {
    for (PredictionType type : values()) {
      if (type.name().equalsIgnoreCase(label)) {
        return type;
      }
    }
    throw new InputException("Unknown `predtype` \"" + label + "\"; use default or riley");
  }
}
