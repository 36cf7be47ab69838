package org.khpool.validation.referee;

import static org.khpool.validation.referee.Decimals.WORKING;

import ch.obermuhlner.math.big.BigDecimalMath;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import org.khpool.validation.referee.RootFinder.Point;

/**
 * The global maxima of the full and the restricted likelihood over t &gt;= 0.
 *
 * <p>The score is scanned in full precision, in steps of 5% of t + min(v): the distance to the
 * largest -v, beyond which all its poles lie. Each fall through zero is refined, and the highest of
 * these peaks wins. A peak is missed only if it and a trough lie within one step.
 */
final class Likelihood {
  private static final BigDecimal STEP = new BigDecimal("0.05");

  /** Any nearby node serves as well, and short ones are cheaper to compute with. */
  private static final MathContext NODE_DIGITS = new MathContext(6);

  private final Model model;
  private final List<Point> fullScores = new ArrayList<>();
  private final List<Point> restrictedScores = new ArrayList<>();

  Likelihood(Model model) {
    this.model = model;
    BigDecimal residualSquares = model.unweightedFit().q();
    BigDecimal t = BigDecimal.ZERO;
    scan(t);
    while (canRiseBeyond(t, residualSquares)) {
      t = t.add(t.add(model.smallestVariance()).multiply(STEP), NODE_DIGITS);
      scan(t);
    }
  }

  BigDecimal maximizer(boolean restricted) {
    List<BigDecimal> peaks = peaks(restricted);
    BigDecimal best = peaks.get(0);
    for (BigDecimal peak : peaks.subList(1, peaks.size())) {
      if (deviance(peak, restricted).compareTo(deviance(best, restricted)) < 0) {
        best = peak;
      }
    }
    return best;
  }

  /** Every local maximum, in ascending order. */
  List<BigDecimal> peaks(boolean restricted) {
    List<Point> scores = restricted ? restrictedScores : fullScores;
    RootFinder finder =
        new RootFinder(
            t -> score(model.fitAt(t), restricted),
            model.smallestVariance(),
            RootFinder.FULL_DIGITS);
    List<BigDecimal> peaks = new ArrayList<>();
    if (!scores.get(0).isPositive()) {
      peaks.add(BigDecimal.ZERO);
    }
    for (int i = 1; i < scores.size(); i++) {
      if (scores.get(i - 1).isPositive() && !scores.get(i).isPositive()) {
        peaks.add(finder.rootBetween(scores.get(i - 1), scores.get(i)));
      }
    }
    return peaks;
  }

  private void scan(BigDecimal t) {
    LeastSquares fit = model.fitAt(t);
    fullScores.add(new Point(t, score(fit, false)));
    restrictedScores.add(new Point(t, score(fit, true)));
  }

  /**
   * y'PPy is at most RSS / (t + min v)^2, and tr(W) and tr(P) are at least df / (t + max v). Once
   * the first bound is below the second it stays there, and both scores are negative. Half the
   * second is used so that rounding cannot matter when the bounds are attained.
   */
  private boolean canRiseBeyond(BigDecimal t, BigDecimal residualSquares) {
    BigDecimal rise = residualSquares.multiply(t.add(model.largestVariance()));
    BigDecimal fall = t.add(model.smallestVariance()).pow(2).multiply(new BigDecimal(model.df()));
    return rise.compareTo(fall.multiply(Decimals.HALF)) > 0;
  }

  /** Twice the derivative of the log-likelihood. */
  private static BigDecimal score(LeastSquares fit, boolean restricted) {
    return fit.squaredLengthOfPy().subtract(restricted ? fit.traceOfP() : fit.traceOfW(), WORKING);
  }

  /** Minus twice the log-likelihood, up to a constant. */
  private BigDecimal deviance(BigDecimal t, boolean restricted) {
    BigDecimal determinant =
        restricted ? model.design().gram(model.weightsAt(t)).determinant() : BigDecimal.ONE;
    for (BigDecimal variance : model.variancesAt(t)) {
      determinant = determinant.multiply(variance, WORKING);
    }
    return BigDecimalMath.log(determinant, WORKING).add(model.fitAt(t).q());
  }
}
