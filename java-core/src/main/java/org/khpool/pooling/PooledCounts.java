package org.khpool.pooling;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.khpool.effects.Conventions;
import org.khpool.effects.Table;
import org.khpool.effects.Tables;
import org.khpool.internal.regression.Model;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** The equal-effects estimate of a {@link CountMethod}, and Q about it. */
final class PooledCounts {
  final double estimate;
  final double variance;
  final double[] weights;
  final double q;
  final int df;

  private PooledCounts(double estimate, double variance, double[] weights, double q, int inQ) {
    this.estimate = estimate;
    this.variance = variance;
    this.weights = weights;
    this.q = inQ > 1 ? q : 0;
    this.df = Math.max(0, inQ - 1);
  }

  static PooledCounts of(Studies studies, CountMethod method) {
    Tables tables = tablesOf(studies, method);
    PooledCounts pooled =
        method == CountMethod.PETO
            ? peto(tables.observed())
            : mantelHaenszel(studies, tables, method);
    boolean hasVariance = pooled.variance > 0 && Double.isFinite(pooled.variance);
    if (!Double.isFinite(pooled.estimate) || (!hasVariance && method != CountMethod.DLMH)) {
      throw refusal(
          method,
          "gives no finite estimate and standard error here, because a cell of the 2x2 table is"
              + " zero in every study"
              + (method == CountMethod.PETO
                  ? ""
                  : ". method = \"EE\" pools the corrected effects instead"));
    }
    return pooled;
  }

  private static Tables tablesOf(Studies studies, CountMethod method) {
    if (studies.moderatorCount() > 0 || studies.weights().isPresent()) {
      throw refusal(method, "pools 2x2 tables by its own weights, so takes no `mods` or `weights`");
    }
    Tables tables =
        Tables.behind(studies)
            .orElseThrow(
                () -> refusal(method, "needs each study's 2x2 table, not only `yi` and `vi`"));
    if (!method.measures().contains(tables.measure())) {
      String known = method.measures().stream().map(Enum::name).collect(Collectors.joining(", "));
      throw refusal(method, "is not defined for `measure` " + tables.measure() + "; use " + known);
    }
    return tables;
  }

  private static PooledCounts peto(List<Table> tables) {
    double[] weights = tables.stream().mapToDouble(Table::excessVariance).toArray();
    double total = Arrays.stream(weights).sum();
    double estimate = tables.stream().mapToDouble(Table::excess).sum() / total;
    double[] squares =
        tables.stream()
            .filter(t -> t.excessVariance() > 0)
            .mapToDouble(
                t -> Math.pow(t.excess() - estimate * t.excessVariance(), 2) / t.excessVariance())
            .toArray();
    return new PooledCounts(
        estimate, 1 / total, weights, Arrays.stream(squares).sum(), squares.length);
  }

  private static PooledCounts mantelHaenszel(Studies studies, Tables tables, CountMethod method) {
    MantelHaenszel pooled = MantelHaenszel.of(tables);
    // DLMH goes on to weight every study's effect, so its Q must cover them all.
    boolean skipsDoubleZeros =
        method == CountMethod.MH && tables.conventions() == Conventions.METAFOR;
    double[] y = studies.effects();
    double[] v = studies.variances();
    double[] squares =
        IntStream.range(0, y.length)
            .filter(i -> !(skipsDoubleZeros && tables.observed().get(i).isDoubleZero()))
            .mapToDouble(i -> v[i] > 0 ? Math.pow(y[i] - pooled.estimate, 2) / v[i] : Double.NaN)
            .toArray();
    return new PooledCounts(
        pooled.estimate,
        pooled.variance,
        pooled.weights,
        Arrays.stream(squares).sum(),
        squares.length);
  }

  /** The DerSimonian-Laird formula, with this Q. */
  double tau2(Model model) {
    return Math.max(0, (q - df) / model.at(0).traceP());
  }

  /** A model whose one study is this estimate, so that its z test is the method's. */
  Model asOneStudy() {
    return Model.of(Studies.of(new double[] {estimate}, new double[] {variance}));
  }

  static InputException refusal(CountMethod method, String reason) {
    return new InputException("`method` \"" + method.label() + "\" " + reason);
  }
}
