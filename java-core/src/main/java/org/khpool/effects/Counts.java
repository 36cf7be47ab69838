package org.khpool.effects;

import java.util.Arrays;
import java.util.function.Function;
import org.khpool.effects.Effects.Effect;
import org.khpool.studies.InputException;

/**
 * Effects from counts of events. By default, as in metafor, 1/2 is added to every cell of a study
 * that has a zero cell, whatever the measure.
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

  private static final Counts DEFAULTS = new Counts(0.5, AddTo.ONLY0, false);

  private final double add;
  private final AddTo to;
  private final boolean dropDoubleZero;

  private Counts(double add, AddTo to, boolean dropDoubleZero) {
    this.add = add;
    this.to = to;
    this.dropDoubleZero = dropDoubleZero;
  }

  /** Returns the default zero-cell rules. */
  public static Counts withDefaults() {
    return DEFAULTS;
  }

  /** Returns a copy that adds this constant to the cells of these studies. */
  public Counts withAdded(double constant, AddTo studies) {
    if (!(constant >= 0 && Double.isFinite(constant))) {
      throw new InputException("`add` must be finite and not negative");
    }
    return new Counts(constant, studies, dropDoubleZero);
  }

  /** Returns a copy in which two groups with no events, or only events, give a missing effect. */
  public Counts withoutDoubleZeros() {
    return new Counts(add, to, true);
  }

  /**
   * Compares two groups by OR, RR or RD.
   *
   * @param measure the measure
   * @param ai events in the first group
   * @param bi non-events in the first group
   * @param ci events in the second group
   * @param di non-events in the second group
   */
  public Effects twoGroups(Measure measure, double[] ai, double[] bi, double[] ci, double[] di) {
    new Check(ai.length)
        .notNegative("ai", ai)
        .notNegative("bi", bi)
        .notNegative("ci", ci)
        .notNegative("di", di)
        .reject("The first group is empty (`ai` + `bi` is 0)", i -> ai[i] + bi[i] == 0)
        .reject("The second group is empty (`ci` + `di` is 0)", i -> ci[i] + di[i] == 0);
    double[][] tables = new double[ai.length][];
    for (int i = 0; i < tables.length; i++) {
      boolean dropped = dropDoubleZero && (ai[i] + ci[i] == 0 || bi[i] + di[i] == 0);
      tables[i] = new double[] {dropped ? Double.NaN : ai[i], bi[i], ci[i], di[i]};
    }
    return corrected(
        tables,
        cells -> {
          Effect first = oneGroup(measure, cells[0], cells[1]);
          Effect second = oneGroup(measure, cells[2], cells[3]);
          return new Effect(first.yi() - second.yi(), first.vi() + second.vi());
        });
  }

  /** Describes one group by PR or PLO, from its events {@code xi} and non-events {@code mi}. */
  public Effects oneGroup(Measure measure, double[] xi, double[] mi) {
    new Check(xi.length)
        .notNegative("xi", xi)
        .notNegative("mi", mi)
        .reject("The group is empty (`xi` + `mi` is 0)", i -> xi[i] + mi[i] == 0);
    Measure sameScale =
        switch (measure) {
          case PR -> Measure.RD;
          case PLO -> Measure.OR;
          default -> throw measure.notComputedFrom("the counts of one group");
        };
    double[][] tables = new double[xi.length][];
    Arrays.setAll(tables, i -> new double[] {xi[i], mi[i]});
    return corrected(tables, cells -> oneGroup(sameScale, cells[0], cells[1]));
  }

  /** The risk of one group, on the scale on which this measure is a difference. */
  private static Effect oneGroup(Measure measure, double events, double others) {
    double n = events + others;
    return switch (measure) {
      case OR -> new Effect(Math.log(events / others), 1 / events + 1 / others);
      case RR -> new Effect(Math.log(events / n), others / (events * n));
      case RD -> new Effect(events / n, events * others / (n * n * n));
      default -> throw measure.notComputedFrom("the counts of two groups");
    };
  }

  private Effects corrected(double[][] tables, Function<double[], Effect> effect) {
    boolean everywhere =
        to == AddTo.ALL || (to == AddTo.IF0ALL && Arrays.stream(tables).anyMatch(Counts::hasZero));
    return new Effects(
        tables.length,
        i -> {
          double added = everywhere || (to == AddTo.ONLY0 && hasZero(tables[i])) ? add : 0;
          return effect.apply(Arrays.stream(tables[i]).map(cell -> cell + added).toArray());
        });
  }

  private static boolean hasZero(double[] cells) {
    return Arrays.stream(cells).anyMatch(cell -> cell == 0)
        && Arrays.stream(cells).noneMatch(Double::isNaN);
  }
}
