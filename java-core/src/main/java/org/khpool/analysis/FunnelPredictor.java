package org.khpool.analysis;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** The measures of a study's size on which {@link Egger} regresses, under metafor's names. */
@SuppressWarnings("ImmutableEnumChecker") // The functions are stateless.
public enum FunnelPredictor {
  /** The standard error. */
  SEI("standard error", Math::sqrt),
  /** The sampling variance. */
  VI("sampling variance", v -> v),
  /** The sample size n. */
  NI("sample size", n -> n),
  /** 1 / n. */
  NINV("inverse sample size", n -> 1 / n),
  /** The square root of n. */
  SQRTNI("square root of the sample size", Math::sqrt),
  /** The square root of 1 / n. */
  SQRTNINV("square root of the inverse sample size", n -> 1 / Math.sqrt(n));

  private final String description;
  private final DoubleUnaryOperator function;

  FunnelPredictor(String description, DoubleUnaryOperator function) {
    this.description = description;
    this.function = function;
  }

  /** Returns the name used for {@code predictor} in R. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns what it is, in words. */
  public String description() {
    return description;
  }

  /** Returns whether it is made from the sample sizes, and not from the variances. */
  public boolean needsSampleSizes() {
    return this != SEI && this != VI;
  }

  /**
   * Returns the predictor with this label.
   *
   * @throws InputException if there is none
   */
  public static FunnelPredictor named(String label) {
    for (FunnelPredictor predictor : values()) {
      if (predictor.label().equals(label)) {
        return predictor;
      }
    }
    String known =
        Arrays.stream(values()).map(FunnelPredictor::label).collect(Collectors.joining(", "));
    throw new InputException("Unknown `predictor` \"" + label + "\"; use one of " + known);
  }

  boolean isZeroForAnInfiniteStudy() {
    return this != NI && this != SQRTNI;
  }

  double[] of(Studies studies, double[] sampleSizes) {
    double[] source = needsSampleSizes() ? checked(sampleSizes, studies) : studies.variances();
    if (!needsSampleSizes() && sampleSizes.length > 0) {
      throw new InputException("`ni` has no use with `predictor` \"" + label() + "\"");
    }
    return Arrays.stream(source).map(function).toArray();
  }

  private double[] checked(double[] sizes, Studies studies) {
    if (sizes.length != studies.size()) {
      throw new InputException(
          "`predictor` \"" + label() + "\" needs the sample size of each study; give them as `ni`");
    }
    int[] bad =
        IntStream.range(0, sizes.length)
            .filter(i -> !(sizes[i] > 0 && Double.isFinite(sizes[i])))
            .toArray();
    if (bad.length > 0) {
      throw new InputException("`ni` is missing, infinite or not positive", bad);
    }
    return sizes;
  }
}
