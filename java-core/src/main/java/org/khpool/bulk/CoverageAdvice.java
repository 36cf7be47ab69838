package org.khpool.bulk;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import org.khpool.analysis.Comparison;
import org.khpool.inference.Inference;
import org.khpool.pooling.Fit;

/** Which test to use, given the real coverage of each. */
final class CoverageAdvice {
  private static final List<Inference> SAFER = List.of(Inference.ADHOC, Inference.T);

  private CoverageAdvice() {}

  static String about(Fit fit, RealCoverage coverage) {
    double level = fit.analysis().level();
    double lowest = coverage.lowest(Inference.KNHA).coverage();
    if (!coverage.fallsShort(Inference.KNHA)) {
      return Comparison.of(fit).advice()
          + " For these studies, Knapp-Hartung's real coverage is at least "
          + percent(lowest)
          + "."
          + ownShortfall(fit, coverage);
    }
    return "Knapp-Hartung falls short for these studies: its "
        + new BigDecimal(100 * level, new MathContext(8)).stripTrailingZeros().toPlainString()
        + "% interval can cover as little as "
        + percent(lowest)
        + String.format(Locale.ROOT, " of the time, %.1f points too few. ", 100 * (level - lowest))
        + remedy(fit, coverage);
  }

  private static String ownShortfall(Fit fit, RealCoverage coverage) {
    return coverage.fallsShort(fit.inference())
        ? " That of this fit's own test, \""
            + fit.inference().label()
            + "\", can be as low as "
            + percent(coverage.lowest(fit.inference()).coverage())
            + "."
        : "";
  }

  private static String remedy(Fit fit, RealCoverage coverage) {
    if (fit.inference() == Inference.INVERSION) {
      return "Report this fit's inversion interval, which keeps its level whatever tau2 is.";
    }
    if (fit.supports(Inference.INVERSION)) {
      return "Use test = \"inversion\", which keeps its level whatever tau2 is.";
    }
    for (Inference safer : SAFER) {
      if (!coverage.fallsShort(safer)) {
        return "Use test = \""
            + safer.label()
            + "\", whose coverage here is at least "
            + percent(coverage.lowest(safer).coverage())
            + ".";
      }
    }
    return "Neither \"adhoc\" nor \"t\" keeps its level for this model either, so treat every interval as too narrow"
        + (fit.isPlainPooling()
            ? ", or use test = \"inversion\" with an estimated tau2 and no weights."
            : ".");
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", Math.min(99.9, 100 * share));
  }
}
