package org.khpool.validation.referee;

import static org.khpool.validation.referee.Decimals.WORKING;

import ch.obermuhlner.math.big.BigDecimalMath;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;

/**
 * The distribution of Q under fixed weights a, a weighted sum of chi-squares, to 30 decimals.
 *
 * <p>{@link Stehfest} inverts its {@link QTransform}. The order of the rule is raised until a
 * coarser one agrees with it.
 */
final class QDistribution {
  /** The finer rule is then better by a digit or two. */
  private static final BigDecimal ALLOWED_DIFFERENCE = new BigDecimal("1e-30");

  private static final int MAX_ORDER = 400;

  /** 2 ln(2), in the units of the transform's rates. */
  private static final BigDecimal TWICE_LN_2 =
      BigDecimalMath.log(new BigDecimal(4), WORKING)
          .multiply(new BigDecimal(BigInteger.ONE.shiftLeft(QTransform.RATE_BITS)));

  private final Model model;
  private final BigDecimal[] weights;
  private final QTransform transform;
  private int order;

  QDistribution(Model model, BigDecimal[] weights) {
    this.model = model;
    this.weights = weights;
    transform = new QTransform(model.design(), weights);
    // What a plain chi-square needs, which steepens with df. Very unequal terms can need more.
    order = (int) (26 + 8 * Math.sqrt(model.df()));
  }

  /** P(Q &lt;= q) when tau2 is t, for a positive q. */
  BigDecimal cdf(BigDecimal q, BigDecimal t) {
    // E exp(-sQ) has u_i = 1 + 2 s a_i (v_i + t), and the rule's nodes are s = n ln(2) / q.
    BigDecimal factor = TWICE_LN_2.divide(q, WORKING);
    BigInteger[] rates =
        Arrays.stream(Decimals.times(weights, model.variancesAt(t)))
            .map(term -> term.multiply(factor).toBigInteger())
            .toArray(BigInteger[]::new);
    for (; order <= MAX_ORDER; order += 12) {
      Stehfest rule = Stehfest.ofOrder(order);
      BigInteger[] values = transform.at(2 * order, rates, rule.bits());
      BigDecimal probability = rule.probability(values, rule.bits());
      BigDecimal coarser = Stehfest.ofOrder(order - 2).probability(values, rule.bits());
      if (probability.subtract(coarser).abs().compareTo(ALLOWED_DIFFERENCE) <= 0) {
        return probability;
      }
    }
    throw new ArithmeticException("The referee could not invert the transform of Q.");
  }
}
