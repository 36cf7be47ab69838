package org.khpool.effects;

import org.apache.commons.numbers.gamma.GammaRatio;
import org.khpool.effects.Effects.Effect;
import org.khpool.effects.Formula.Options;

/** Effects from means and from correlations. Each takes a row in the order of its layout. */
final class MeanFormulas {
  private record Group(double mean, double sd, double n) {
    static Group at(double[] row, int start) {
      return new Group(row[start], row[start + 1], row[start + 2]);
    }

    double variance() {
      return sd * sd / n;
    }

    double pooledVariance(Group other) {
      return ((n - 1) * sd * sd + (other.n - 1) * other.sd * other.sd) / (n + other.n - 2);
    }
  }

  private MeanFormulas() {}

  static Effect mean(double[] row) {
    return new Effect(row[0], Group.at(row, 0).variance());
  }

  static Effect difference(double[] row, Options options) {
    Group first = Group.at(row, 0);
    Group second = Group.at(row, 3);
    return new Effect(
        first.mean - second.mean,
        options.varianceType() == VarianceType.HO
            ? first.pooledVariance(second) * (1 / first.n + 1 / second.n)
            : first.variance() + second.variance());
  }

  static Effect standardisedDifference(double[] row, Options options) {
    Group first = Group.at(row, 0);
    Group second = Group.at(row, 3);
    double n = first.n + second.n;
    double df = n - 2;
    // RevMan goes on with three people, for whom its J is 0.
    if (!(df > 1 || (df == 1 && options.conventions() == Conventions.REVMAN))) {
      return Effect.NONE;
    }
    double j = shrinkage(df, options);
    double g = j * (first.mean - second.mean) / Math.sqrt(first.pooledVariance(second));
    double base = 1 / first.n + 1 / second.n;
    if (options.varianceType() == VarianceType.UB) {
      return new Effect(g, base + (1 - (df - 2) / (df * j * j)) * g * g);
    }
    boolean isDefault = options.varianceType() == VarianceType.LS;
    if (isDefault && options.conventions() == Conventions.REVMAN) {
      return new Effect(g, base + g * g / (2 * (n - 3.94)));
    }
    boolean shrinksBase = !isDefault || options.conventions() == Conventions.STATA;
    return new Effect(g, (shrinksBase ? j * j : 1) * base + g * g / (2 * n));
  }

  /** The bias is the second-order Taylor term, which metafor 5 removes and 3.8-1 does not. */
  static Effect logRatio(double[] row, Options options) {
    Group first = Group.at(row, 0);
    Group second = Group.at(row, 3);
    double own = first.variance() / (first.mean * first.mean);
    double other = second.variance() / (second.mean * second.mean);
    double bias = options.correctsBias() ? (other - own) / 2 : 0;
    return new Effect(Math.log(first.mean / second.mean) - bias, own + other);
  }

  static Effect change(double[] row) {
    return new Effect(row[0] - row[1], varianceOfChange(row) / row[5]);
  }

  static Effect changeOverItsSd(double[] row, Options options) {
    return standardisedChange(
        (row[0] - row[1]) / Math.sqrt(varianceOfChange(row)), 1, row[5], options);
  }

  static Effect changeOverFirstSd(double[] row, Options options) {
    return standardisedChange((row[0] - row[1]) / row[2], 2 * (1 - row[3]), row[4], options);
  }

  private static Effect standardisedChange(double d, double spread, double n, Options options) {
    if (!(n > 2)) {
      return Effect.NONE;
    }
    double j = options.correctsBias() ? exactShrinkage(n - 1) : 1;
    double factor = options.varianceType() == VarianceType.LS2 ? j * j : 1;
    return new Effect(j * d, factor * spread / n + j * j * d * d / (2 * n));
  }

  /** Written as a sum of terms that are not negative, so that rounding cannot make it so. */
  private static double varianceOfChange(double[] row) {
    return (row[2] - row[3]) * (row[2] - row[3]) + 2 * (1 - row[4]) * row[2] * row[3];
  }

  static Effect correlation(double[] row) {
    double spread = 1 - row[0] * row[0];
    return new Effect(row[0], spread * spread / (row[1] - 1));
  }

  static Effect fisherZ(double[] row) {
    return new Effect(Scale.FISHER_Z.forth(row[0], row[1]), 1 / (row[1] - 3));
  }

  /** Hedges' J: exact in metafor, and approximated in RevMan and Stata. */
  private static double shrinkage(double df, Options options) {
    if (!options.correctsBias()) {
      return 1;
    }
    return options.conventions() == Conventions.METAFOR ? exactShrinkage(df) : 1 - 3 / (4 * df - 1);
  }

  private static double exactShrinkage(double df) {
    return GammaRatio.delta(df / 2, -0.5) / Math.sqrt(df / 2);
  }
}
