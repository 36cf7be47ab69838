package org.khpool.pooling;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.khpool.effects.Conventions;
import org.khpool.effects.Measure;
import org.khpool.effects.Table;
import org.khpool.effects.Tables;

/**
 * A Mantel-Haenszel estimate: the weighted mean of the studies' ratios or differences. Ratios are
 * returned as logarithms.
 */
final class MantelHaenszel {
  final double estimate;
  final double variance;
  final double[] weights;

  private MantelHaenszel(double estimate, double variance, double[] weights) {
    this.estimate = estimate;
    this.variance = variance;
    this.weights = weights;
  }

  static MantelHaenszel of(Tables tables) {
    boolean isMetafor = tables.conventions() == Conventions.METAFOR;
    List<Table> pooled = isMetafor ? tables.observed() : tables.corrected();
    if (tables.measure() == Measure.RD) {
      return difference(tables.observed(), pooled, isMetafor);
    }
    return tables.measure() == Measure.OR ? oddsRatio(pooled) : riskRatio(pooled, tables);
  }

  /** With the variance of Robins, Breslow and Greenland. */
  private static MantelHaenszel oddsRatio(List<Table> tables) {
    ToDoubleFunction<Table> favouring = t -> t.a() * t.d() / t.n();
    ToDoubleFunction<Table> opposing = t -> t.b() * t.c() / t.n();
    double r = sum(tables, favouring);
    double s = sum(tables, opposing);
    double variance =
        sum(
            tables,
            t ->
                ((t.a() + t.d()) / r + (t.b() + t.c()) / s)
                    * (favouring.applyAsDouble(t) / r + opposing.applyAsDouble(t) / s)
                    / (2 * t.n()));
    return new MantelHaenszel(Math.log(r / s), variance, each(tables, opposing));
  }

  /** With the variance of Greenland and Robins. */
  private static MantelHaenszel riskRatio(List<Table> tables, Tables source) {
    ToDoubleFunction<Table> weight = t -> t.c() * t.n1() / t.n();
    double r = 0;
    for (int i = 0; i < tables.size(); i++) {
      Table t = tables.get(i);
      // RevMan gives a study with only events the ratio 1, and not that of its corrected cells.
      boolean isOne =
          source.conventions() == Conventions.REVMAN && source.observed().get(i).isDoubleZero();
      r += isOne ? weight.applyAsDouble(t) : t.a() * t.n2() / t.n();
    }
    double s = sum(tables, weight);
    double spread =
        sum(tables, t -> (t.a() * t.d() * t.n1() + t.b() * t.c() * t.n2()) / (t.n() * t.n()));
    return new MantelHaenszel(Math.log(r / s), spread / (r * s), each(tables, weight));
  }

  /** With Sato's variance, as in metafor, or with that of Greenland and Robins. */
  private static MantelHaenszel difference(
      List<Table> tables, List<Table> corrected, boolean sato) {
    double total = sum(tables, MantelHaenszel::balance);
    double estimate = sum(tables, t -> (t.a() * t.n2() - t.c() * t.n1()) / t.n()) / total;
    double spread =
        sato
            ? sum(tables, t -> satoTerm(t, estimate))
            : sum(corrected, t -> balance(t) * balance(t) * varianceOfDifference(t));
    // RevMan divides by the uncorrected weights, but gives a lone study its own variance.
    double divisor = tables.size() == 1 ? balance(corrected.get(0)) : total;
    return new MantelHaenszel(
        estimate, spread / (divisor * divisor), each(tables, MantelHaenszel::balance));
  }

  private static double balance(Table t) {
    return t.n1() * t.n2() / t.n();
  }

  private static double varianceOfDifference(Table t) {
    return t.a() * t.b() / Math.pow(t.n1(), 3) + t.c() * t.d() / Math.pow(t.n2(), 3);
  }

  private static double satoTerm(Table t, double difference) {
    double n1 = t.n1();
    double n2 = t.n2();
    double slope = (n1 * n1 * t.c() - n2 * n2 * t.a() + n1 * n2 * (n2 - n1) / 2) / (t.n() * t.n());
    return difference * slope + (t.a() * t.d() + t.b() * t.c()) / (2 * t.n());
  }

  private static double sum(List<Table> tables, ToDoubleFunction<Table> term) {
    return tables.stream().mapToDouble(term).sum();
  }

  private static double[] each(List<Table> tables, ToDoubleFunction<Table> term) {
    return tables.stream().mapToDouble(term).toArray();
  }
}
