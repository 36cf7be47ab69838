package org.khpool.effects;

/**
 * Effects from counts of events. By default, as in metafor, 1/2 is added to every cell of a study
 * that has a zero cell. {@link EffectCalculator} has the same rules, for every kind of raw data.
 */
public final class Counts {
  /** Which studies get the constant added to their cells. */
  public enum AddTo {
    /** Studies with a zero cell. */
    ONLY0,
    /** All studies. */
    ALL,
    /** All studies, if any has a zero cell. */
    IF0ALL,
    /** None; an effect that is then infinite is missing. */
    NONE
  }

  private static final Counts DEFAULTS = new Counts(EffectCalculator.withDefaults());

  private final EffectCalculator calculator;

  private Counts(EffectCalculator calculator) {
    this.calculator = calculator;
  }

  /** Returns the default zero-cell rules. */
  public static Counts withDefaults() {
    return DEFAULTS;
  }

  /** Returns a copy that adds this constant to the cells of these studies. */
  public Counts withAdded(double constant, AddTo studies) {
    return new Counts(calculator.withAdded(constant, studies));
  }

  /** Returns a copy in which two groups with no events, or only events, give a missing effect. */
  public Counts withoutDoubleZeros() {
    return new Counts(calculator.withoutDoubleZeros());
  }

  /**
   * Compares two groups by OR, RR, RD, PETO or AS.
   *
   * @param measure the measure
   * @param ai events in the first group
   * @param bi non-events in the first group
   * @param ci events in the second group
   * @param di non-events in the second group
   */
  public Effects twoGroups(Measure measure, double[] ai, double[] bi, double[] ci, double[] di) {
    return calculator.effects(RawData.of(measure.from(Layout.TABLE), ai, bi, ci, di));
  }

  /** Describes one group by a proportion, from its events {@code xi} and non-events {@code mi}. */
  public Effects oneGroup(Measure measure, double[] xi, double[] mi) {
    return calculator.effects(RawData.of(measure.from(Layout.PROPORTION), xi, mi));
  }
}
