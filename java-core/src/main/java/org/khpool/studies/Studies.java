package org.khpool.studies;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.khpool.internal.rules.Limits;

/**
 * The studies of one meta-analysis: effects {@code yi}, their known variances {@code vi}, and
 * optionally moderators and weights. Instances are immutable and always valid.
 *
 * <p>Missing values are errors here: dropping a study is the caller's decision.
 */
public final class Studies {
  /** The raw data that the effects came from. It stays with them when studies are selected. */
  public interface Source {
    /** Returns the number of studies. */
    int size();

    /** Returns the data of the studies at these zero-based positions. */
    Source select(int... positions);
  }

  // Within these magnitudes no square of a weight overflows.
  private static final double LARGEST_VALUE = 1e50;
  private static final double LARGEST_VARIANCE = 1e100;
  private static final double SMALLEST_VARIANCE = 1e-100;
  private static final double[][] NO_MODERATORS = {};

  private final double[] effects;
  private final double[] variances;
  private final double[][] moderators;
  private final boolean intercept;
  private final double @Nullable [] weights;
  private final int @Nullable [] clusters;
  private final @Nullable Source source;

  private Studies(
      double[] effects,
      double[] variances,
      double[][] moderators,
      boolean intercept,
      double @Nullable [] weights,
      int @Nullable [] clusters,
      @Nullable Source source) {
    this.effects = effects;
    this.variances = variances;
    this.moderators = moderators;
    this.intercept = intercept;
    this.weights = weights;
    this.clusters = clusters;
    this.source = source;
  }

  /**
   * Returns studies with the given effects and sampling variances.
   *
   * @throws InputException if there are none, the lengths differ, a value is not finite or a
   *     variance is negative
   */
  public static Studies of(double[] yi, double[] vi) {
    if (yi.length == 0) {
      throw new InputException("There is no usable study in `yi`");
    }
    if (yi.length > Limits.MOST_STUDIES) {
      throw new InputException("`yi` has more studies than the limit of " + Limits.MOST_STUDIES);
    }
    double[] effects = checked("yi", yi, yi.length, LARGEST_VALUE);
    return new Studies(
        effects, checkedPositive("vi", vi, yi.length), NO_MODERATORS, true, null, null, null);
  }

  /**
   * Returns studies with the given effects and standard errors.
   *
   * @throws InputException as {@link #of} does
   */
  public static Studies ofStandardErrors(double[] yi, double[] sei) {
    double[] variances = checked("sei", sei, yi.length, LARGEST_VALUE);
    reject("sei", "is negative", sei, se -> se < 0);
    reject("sei", "is too small to compute with", sei, se -> se > 0 && se < 1 / LARGEST_VALUE);
    Arrays.setAll(variances, i -> sei[i] * sei[i]);
    return of(yi, variances);
  }

  /** Returns a copy with other effects, and so without a {@link Source}. */
  public Studies withEffects(double... yi) {
    double[] copy = checked("yi", yi, size(), LARGEST_VALUE);
    return new Studies(copy, variances, moderators, intercept, weights, clusters, null);
  }

  /** Returns a copy whose model has these moderators, each an array with a value per study. */
  public Studies withModerators(double[]... columns) {
    double[][] copy = new double[columns.length][];
    Arrays.setAll(copy, j -> checked("mods", columns[j], size(), LARGEST_VALUE));
    return new Studies(
        effects, variances, copy, intercept || copy.length == 0, weights, clusters, source);
  }

  /** Returns a copy whose model has the moderators alone, and no intercept. */
  public Studies withoutIntercept() {
    if (moderators.length == 0) {
      throw new InputException("`mods` has neither an intercept nor a moderator");
    }
    return new Studies(effects, variances, moderators, false, weights, clusters, source);
  }

  /** Returns a copy that is pooled with these weights instead of inverse variances. */
  public Studies withWeights(double... values) {
    double[] copy = checkedPositive("weights", values, size());
    if (Arrays.stream(copy).allMatch(weight -> weight == 0)) {
      throw new InputException("`weights` are all zero");
    }
    return new Studies(effects, variances, moderators, intercept, copy, clusters, source);
  }

  /**
   * Returns a copy in which studies with the same number form a cluster, such as the effects from
   * one trial. Only cluster-robust inference looks at it.
   */
  public Studies withClusters(int... numbers) {
    if (numbers.length != size()) {
      throw new InputException(
          "`cluster` has length " + numbers.length + " but `yi` has length " + size());
    }
    return new Studies(effects, variances, moderators, intercept, weights, numbers.clone(), source);
  }

  /** Returns a copy that carries the raw data of its effects. */
  public Studies withSource(Source data) {
    if (data.size() != size()) {
      throw new InputException(
          "The raw data have " + data.size() + " studies, but `yi` has length " + size());
    }
    return new Studies(effects, variances, moderators, intercept, weights, clusters, data);
  }

  /** Returns the studies at these zero-based positions, in the order given. */
  public Studies select(int... positions) {
    Studies selected = of(pick(effects, positions), pick(variances, positions));
    double[][] columns = new double[moderators.length][];
    Arrays.setAll(columns, j -> pick(moderators[j], positions));
    int[] all = clusters;
    int[] own = all == null ? null : Arrays.stream(positions).map(i -> all[i]).toArray();
    Source data = source == null ? null : source.select(positions);
    selected =
        new Studies(selected.effects, selected.variances, columns, intercept, null, own, data);
    return weights == null ? selected : selected.withWeights(pick(weights, positions));
  }

  /** Returns the number of studies, k. */
  public int size() {
    return effects.length;
  }

  /** Returns the effects. */
  public double[] effects() {
    return effects.clone();
  }

  /** Returns the sampling variances. */
  public double[] variances() {
    return variances.clone();
  }

  /** Returns the number of moderators, not counting the intercept. */
  public int moderatorCount() {
    return moderators.length;
  }

  /** Returns the values of the moderator at this zero-based position. */
  public double[] moderator(int position) {
    return moderators[position].clone();
  }

  /** Returns whether the model has an intercept. */
  public boolean hasIntercept() {
    return intercept;
  }

  /** Returns the user's weights, if any were given. */
  public Optional<double[]> weights() {
    return weights == null ? Optional.empty() : Optional.of(weights.clone());
  }

  /** Returns each study's cluster, if any were given. */
  public Optional<int[]> clusters() {
    return clusters == null ? Optional.empty() : Optional.of(clusters.clone());
  }

  /** Returns the raw data of the effects, if the studies carry them. */
  public Optional<Source> source() {
    return Optional.ofNullable(source);
  }

  private static double[] pick(double[] values, int[] positions) {
    return Arrays.stream(positions).mapToDouble(i -> values[i]).toArray();
  }

  private static double[] checkedPositive(String name, double[] values, int size) {
    double[] copy = checked(name, values, size, LARGEST_VARIANCE);
    for (double value : copy) {
      if (value < SMALLEST_VARIANCE && value != 0) {
        reject(name, "is negative", copy, x -> x < 0);
        reject(name, "is too small to compute with", copy, x -> x > 0 && x < SMALLEST_VARIANCE);
      }
    }
    return copy;
  }

  private static double[] checked(String name, double[] values, int size, double largest) {
    if (values.length != size) {
      throw new InputException(
          "`" + name + "` has length " + values.length + " but `yi` has length " + size);
    }
    double[] copy = values.clone();
    for (double value : copy) {
      if (!(Math.abs(value) <= largest)) {
        reject(name, "is missing", copy, Double::isNaN);
        reject(name, "is infinite", copy, Double::isInfinite);
        reject(name, "is too large to compute with", copy, x -> Math.abs(x) > largest);
      }
    }
    return copy;
  }

  private static void reject(String name, String fault, double[] values, DoublePredicate isBad) {
    int[] bad = IntStream.range(0, values.length).filter(i -> isBad.test(values[i])).toArray();
    if (bad.length > 0) {
      throw new InputException("`" + name + "` " + fault, bad);
    }
  }
}
