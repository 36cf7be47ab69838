package org.khpool.effects;

import static org.khpool.effects.Layout.TABLE;
import static org.khpool.effects.Layout.TWO_RATES;

import org.khpool.effects.Effects.Effect;

/** Effects from counts of events. Most comparisons are the difference of two groups' effects. */
final class CountFormulas {
  /** One group's effect, from its events and its non-events or person-time. */
  interface OneGroup {
    Effect of(double events, double other);
  }

  private CountFormulas() {}

  static Formula proportion(OneGroup group) {
    return Formula.of(Layout.PROPORTION, row -> group.of(row[0], row[1]));
  }

  static Formula rate(OneGroup group) {
    return Formula.of(Layout.RATE, row -> group.of(row[0], row[1]));
  }

  static Formula twoProportions(OneGroup group) {
    return Formula.of(TABLE, row -> group.of(row[0], row[1]).minus(group.of(row[2], row[3])));
  }

  static Formula twoRates(OneGroup group) {
    return Formula.of(TWO_RATES, row -> group.of(row[0], row[1]).minus(group.of(row[2], row[3])));
  }

  static Effect risk(double events, double others) {
    double n = events + others;
    return new Effect(events / n, events * others / (n * n * n));
  }

  static Effect logRisk(double events, double others) {
    double n = events + others;
    return new Effect(Math.log(events / n), others / (events * n));
  }

  static Effect logOdds(double events, double others) {
    return new Effect(Math.log(events / others), 1 / events + 1 / others);
  }

  static Effect arcsine(double events, double others) {
    double n = events + others;
    return new Effect(Scale.angle(events / n), 1 / (4 * n));
  }

  static Effect doubleArcsine(double events, double others) {
    double n = events + others;
    return new Effect(
        (Scale.angle(events / (n + 1)) + Scale.angle((events + 1) / (n + 1))) / 2, 1 / (4 * n + 2));
  }

  static Effect incidence(double events, double time) {
    return new Effect(events / time, events / (time * time));
  }

  static Effect logIncidence(double events, double time) {
    return new Effect(Math.log(events / time), 1 / events);
  }

  static Effect rootIncidence(double events, double time) {
    return new Effect(Math.sqrt(events / time), 1 / (4 * time));
  }

  static Effect doubleRootIncidence(double events, double time) {
    return new Effect(Scale.DOUBLE_ROOT.forth(events / time, time), 1 / (4 * time));
  }

  /** (O - E) / V, with the hypergeometric mean and variance of the first group's events. */
  static Effect peto(double[] cells) {
    Table table = new Table(cells[0], cells[1], cells[2], cells[3]);
    return new Effect(table.excess() / table.excessVariance(), 1 / table.excessVariance());
  }
}
