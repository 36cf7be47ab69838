package org.khpool.validation.audit;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.khpool.analysis.Reported;
import org.khpool.analysis.Reproduction.Outcome;
import org.khpool.inference.Inference;
import org.khpool.inference.Interval;
import org.khpool.pooling.Fit;
import org.khpool.pooling.Solver;

/** Tables of fits, whose notices become numbered notes. */
final class FitTables {
  private static final int FEWEST_DECIMALS = 4;
  private static final int MOST_DECIMALS = 12;

  private final Audit audit;
  private final int decimals;
  private final List<String> notes = new ArrayList<>();

  FitTables(Audit audit) {
    this.audit = audit;
    this.decimals = decimals(audit);
  }

  /** Returns a line for each estimator, with both kinds of interval. */
  List<String> estimators() {
    Grid grid = new Grid();
    grid.add("method", "estimate", "Knapp-Hartung", "p", "conventional (z)", "p", "tau2", "I2", "");
    for (Fit adjusted : audit.fits()) {
      Fit conventional = adjusted.with(Inference.Z);
      double i2 = adjusted.heterogeneity().i2();
      grid.add(
          method(adjusted),
          shown(adjusted.pooled().value()),
          interval(adjusted),
          pValue(adjusted),
          interval(conventional),
          pValue(conventional),
          adjusted.tau2() == 0 ? "0" : format("%.4g", adjusted.tau2()),
          Double.isNaN(i2) ? "NA" : format("%.1f%%", i2),
          marks(adjusted, conventional));
    }
    return grid.lines();
  }

  /** Returns a line for each outcome; tests that give the same interval share one. */
  List<String> outcomes(List<Outcome> outcomes) {
    record Line(String method, String estimate, String interval, String marks) {}
    Map<Line, List<String>> tests = new LinkedHashMap<>();
    for (Outcome outcome : outcomes) {
      Fit fit = outcome.candidate().fit();
      Line line = new Line(method(fit), shown(fit.pooled().value()), interval(fit), marks(fit));
      tests.computeIfAbsent(line, unused -> new ArrayList<>()).add(fit.inference().label());
    }
    Grid grid = new Grid();
    grid.add("method", "test", "estimate", "interval", "");
    tests.forEach(
        (line, names) ->
            grid.add(
                line.method, String.join(", ", names), line.estimate, line.interval, line.marks));
    return grid.lines();
  }

  /** Returns the notes that the tables so far refer to. */
  List<String> notes() {
    return notes.stream().map(note -> "(" + (notes.indexOf(note) + 1) + ") " + note).toList();
  }

  private String marks(Fit... fits) {
    return Stream.of(fits)
        .flatMap(fit -> fit.notices().stream())
        .map(audit::describe)
        .distinct()
        .map(this::mark)
        .collect(Collectors.joining(" "));
  }

  private String mark(String note) {
    if (!notes.contains(note)) {
      notes.add(note);
    }
    return "(" + (notes.indexOf(note) + 1) + ")";
  }

  private static String method(Fit fit) {
    return fit.analysis().estimator().label() + (fit.solver() == Solver.EXACT ? " exact" : "");
  }

  private String interval(Fit fit) {
    return "[" + shown(fit.interval().lower()) + ", " + shown(fit.interval().upper()) + "]";
  }

  private String shown(double pooled) {
    double value = audit.scale().shown(pooled);
    boolean wouldVanish = value != 0 && Math.abs(value) < Math.pow(10, -decimals);
    return format(wouldVanish || Math.abs(value) >= 1e9 ? "%.3e" : "%." + decimals + "f", value);
  }

  private static String pValue(Fit fit) {
    double p = fit.pooled().pValue();
    return p < 0.0001 ? "<0.0001" : format("%.4f", p);
  }

  private static String format(String pattern, double value) {
    return Double.isNaN(value) ? "NA" : String.format(Locale.ROOT, pattern, value);
  }

  /** Enough to show three digits of an interval's width, and two more than the paper does. */
  private static int decimals(Audit audit) {
    Interval interval = audit.fits().get(0).with(Inference.Z).interval();
    double width = audit.scale().shown(interval.upper()) - audit.scale().shown(interval.lower());
    double forWidth = width > 0 ? 2 - Math.floor(Math.log10(width)) : 0;
    int forPaper = audit.reported().map(text -> mostDigits(text.numbers()) + 2).orElse(0);
    return (int) Math.min(MOST_DECIMALS, Math.max(FEWEST_DECIMALS, Math.max(forWidth, forPaper)));
  }

  private static int mostDigits(Reported reported) {
    return Math.max(
        reported.estimate().digits(),
        Math.max(reported.lower().digits(), reported.upper().digits()));
  }
}
