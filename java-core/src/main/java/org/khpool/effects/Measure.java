package org.khpool.effects;

import java.util.Arrays;
import java.util.stream.Collectors;
import org.khpool.studies.InputException;

/** The effect measures, under metafor's names. Ratios are analysed as logarithms. */
public enum Measure {
  /** The log odds ratio. */
  OR,
  /** The log risk ratio. */
  RR,
  /** The risk difference. */
  RD,
  /** The mean difference. */
  MD,
  /** The standardised mean difference. */
  SMD,
  /** The log ratio of means. */
  ROM,
  /** The correlation. */
  COR,
  /** Fisher's z of a correlation. */
  ZCOR,
  /** The proportion. */
  PR,
  /** The log odds of a proportion. */
  PLO,
  /** The log hazard ratio, from a reported interval. */
  HR,
  /** Any effect that is analysed as it is reported, from a reported interval. */
  GEN;

  /**
   * Returns the measure with this name.
   *
   * @throws InputException if there is none
   */
  public static Measure named(String name) {
    for (Measure measure : values()) {
      if (measure.name().equals(name)) {
        return measure;
      }
    }
    String known = Arrays.stream(values()).map(Measure::name).collect(Collectors.joining(", "));
    throw new InputException("Unknown `measure` \"" + name + "\"; use one of " + known);
  }

  double toAnalysisScale(double reported) {
    return switch (this) {
      case OR, RR, ROM, HR -> Math.log(reported);
      case ZCOR -> (Math.log1p(reported) - Math.log1p(-reported)) / 2;
      case PLO -> Math.log(reported) - Math.log1p(-reported);
      case RD, MD, SMD, COR, PR, GEN -> reported;
    };
  }

  InputException notComputedFrom(String data) {
    return new InputException("`measure` \"" + this + "\" cannot be computed from " + data);
  }
}
