package org.khpool.effects;

import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * A scale on which effects are analysed, with the ways to it from the natural scale and back. Both
 * ways increase. A value beyond the ends of a scale goes back to the nearest end.
 */
@SuppressWarnings("ImmutableEnumChecker") // The functions are stateless.
public enum Scale {
  /** The natural scale itself. */
  NATURAL("natural", x -> x, y -> y),
  /** The logarithm. */
  LOG("log", Math::log, Math::exp),
  /** The log odds. */
  LOGIT("logit", p -> Math.log(p) - Math.log1p(-p), y -> 1 / (1 + Math.exp(-y))),
  /** The normal quantile. */
  PROBIT("probit", Scale::probit, y -> NormalDistribution.of(0, 1).cumulativeProbability(y)),
  /** The inverse hyperbolic tangent. */
  FISHER_Z("Fisher's z", Scale::atanh, Math::tanh),
  /** Fisher's z of the square root. */
  FISHER_Z_OF_ROOT(
      "Fisher's z (of the root)", x -> atanh(Math.sqrt(x)), y -> square(Math.tanh(Math.max(0, y)))),
  /** The arcsine of the square root. */
  ARCSINE("arcsine", Scale::angle, y -> square(Math.sin(Math.max(0, Math.min(y, Math.PI / 2))))),
  /** The square root. */
  SQUARE_ROOT("square root", Math::sqrt, y -> square(Math.max(0, y))),
  /** Freeman and Tukey's transformation of a proportion, given the sample size. */
  DOUBLE_ARCSINE("double arcsine", Scale::doubleArcsine, Scale::fromDoubleArcsine),
  /** Freeman and Tukey's transformation of a rate, given the person-time. */
  DOUBLE_ROOT("Freeman-Tukey", Scale::doubleRoot, Scale::fromDoubleRoot),
  /** Hakstian and Whalen's transformation of a reliability, 1 - (1 - x)^(1/3). */
  HAKSTIAN_WHALEN(
      "Hakstian-Whalen", x -> 1 - Math.cbrt(1 - x), y -> 1 - Math.pow(1 - Math.min(y, 1), 3)),
  /** Bonett's transformation of a reliability, -log(1 - x). */
  BONETT("Bonett", x -> -Math.log1p(-x), y -> -Math.expm1(-y));

  private final String label;
  private final boolean needsSize;
  private final DoubleBinaryOperator forth;
  private final DoubleBinaryOperator back;

  Scale(String label, DoubleUnaryOperator forth, DoubleUnaryOperator back) {
    this.label = label;
    this.needsSize = false;
    this.forth = (x, size) -> forth.applyAsDouble(x);
    this.back = (y, size) -> back.applyAsDouble(y);
  }

  Scale(String label, DoubleBinaryOperator forth, DoubleBinaryOperator back) {
    this.label = label;
    this.needsSize = true;
    this.forth = forth;
    this.back = back;
  }

  /** Returns the word that stands before "scale" in a sentence, such as "log". */
  public String label() {
    return label;
  }

  /** Returns whether the ways to and from this scale depend on the size of the study. */
  public boolean needsSize() {
    return needsSize;
  }

  /** Takes a natural value to this scale. The size is read only if it is {@link #needsSize}. */
  public double forth(double natural, double size) {
    return forth.applyAsDouble(natural, size);
  }

  /** Takes a value on this scale to the natural one. */
  public double back(double value, double size) {
    return back.applyAsDouble(value, size);
  }

  static double angle(double proportion) {
    return Math.asin(Math.sqrt(proportion));
  }

  private static double square(double x) {
    return x * x;
  }

  private static double atanh(double r) {
    return (Math.log1p(r) - Math.log1p(-r)) / 2;
  }

  private static double probit(double p) {
    return p >= 0 && p <= 1
        ? NormalDistribution.of(0, 1).inverseCumulativeProbability(p)
        : Double.NaN;
  }

  private static double doubleArcsine(double p, double n) {
    return (angle(p * n / (n + 1)) + angle((p * n + 1) / (n + 1))) / 2;
  }

  /** Miller's (1978) inverse. */
  private static double fromDoubleArcsine(double y, double n) {
    if (y <= doubleArcsine(0, n) || y >= doubleArcsine(1, n)) {
      return y < Math.PI / 4 ? 0 : 1;
    }
    double sine = Math.sin(2 * y);
    double cosine = Math.sqrt(Math.max(0, 1 - square(sine + (sine - 1 / sine) / n)));
    return (1 - Math.copySign(cosine, Math.cos(2 * y))) / 2;
  }

  private static double doubleRoot(double rate, double time) {
    return (Math.sqrt(rate) + Math.sqrt(rate + 1 / time)) / 2;
  }

  private static double fromDoubleRoot(double y, double time) {
    return y <= doubleRoot(0, time) ? 0 : square(y - 1 / (4 * time * y));
  }
}
