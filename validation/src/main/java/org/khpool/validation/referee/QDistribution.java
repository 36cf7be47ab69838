package org.khpool.validation.referee;

import static org.khpool.validation.referee.Decimals.vector;

import ch.obermuhlner.math.big.BigDecimalMath;
import java.math.BigDecimal;
import java.math.MathContext;

/**
 * The distribution of Q under fixed weights a, a weighted sum of chi-squares, to 30 decimals.
 *
 * <p>No eigenvalues are needed. With u_i = 1 + 2 s a_i (v_i + t), Sylvester's determinant identity
 * gives E exp(-sQ) = (prod(u) det(X' diag(a/u) X) / det(X'AX))^(-1/2), which {@link Stehfest}
 * inverts. The order of the rule is raised until a coarser one agrees with it.
 */
final class QDistribution {
  /** The finer rule is then better by a digit or two. */
  private static final BigDecimal ALLOWED_DIFFERENCE = new BigDecimal("1e-30");

  private static final int MAX_ORDER = 400;

  /** Rounding that is the same at every node only nudges the variances: it is not amplified. */
  private static final MathContext RATE_DIGITS = new MathContext(40);

  private static final BigDecimal TWICE_LN_2 = BigDecimalMath.log(new BigDecimal(4), RATE_DIGITS);

  private final Model model;
  private final BigDecimal[] weights;
  private Stehfest rule;
  private Stehfest coarserRule;

  QDistribution(Model model, BigDecimal[] weights) {
    this.model = model;
    this.weights = weights;
    // What a plain chi-square needs, which steepens with df. Very unequal terms can need more.
    rule = new Stehfest((int) (26 + 8 * Math.sqrt(model.df())));
    coarserRule = new Stehfest(rule.order() - 2);
  }

  /** P(Q &lt;= q) when tau2 is t, for a positive q. */
  BigDecimal cdf(BigDecimal q, BigDecimal t) {
    BigDecimal[] terms = Decimals.times(weights, model.variancesAt(t));
    BigDecimal[] rates =
        vector(model.k(), i -> terms[i].multiply(TWICE_LN_2).divide(q, RATE_DIGITS));
    while (rule.order() <= MAX_ORDER) {
      BigDecimal[] transform = transformAtNodes(rates);
      BigDecimal probability = rule.probability(transform);
      BigDecimal difference = probability.subtract(coarserRule.probability(transform)).abs();
      if (difference.compareTo(ALLOWED_DIFFERENCE) <= 0) {
        return probability;
      }
      rule = new Stehfest(rule.order() + 12);
      coarserRule = new Stehfest(rule.order() - 2);
    }
    throw new ArithmeticException("The referee could not invert the transform of Q.");
  }

  private BigDecimal[] transformAtNodes(BigDecimal[] rates) {
    MathContext context = rule.context();
    BigDecimal atZero = determinantAt(0, rates, context);
    return vector(
        2 * rule.order(),
        i -> Decimals.sqrt(atZero.divide(determinantAt(i + 1, rates, context), context), context));
  }

  /** prod(u) det(X' diag(a/u) X). */
  private BigDecimal determinantAt(int node, BigDecimal[] rates, MathContext context) {
    BigDecimal product = BigDecimal.ONE;
    BigDecimal[] damped = new BigDecimal[rates.length];
    for (int i = 0; i < rates.length; i++) {
      BigDecimal u = BigDecimal.ONE.add(rates[i].multiply(BigDecimal.valueOf(node)));
      product = product.multiply(u, context);
      damped[i] = weights[i].divide(u, context);
    }
    return product.multiply(model.design().gram(damped).determinant(context));
  }
}
