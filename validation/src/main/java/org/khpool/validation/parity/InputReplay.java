package org.khpool.validation.parity;

import static org.khpool.validation.parity.ReferenceFile.required;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.khpool.effects.Correlations;
import org.khpool.effects.Counts;
import org.khpool.effects.Effects;
import org.khpool.effects.Means;
import org.khpool.effects.Measure;
import org.khpool.inference.Estimate;
import org.khpool.inference.OmnibusTest;

/** The fields of the cases that involve no fit: effect sizes and distribution tails. */
final class InputReplay {
  private InputReplay() {}

  static Map<String, double[]> effects(StoredCase stored) {
    Measure measure = Measure.named(stored.method());
    DataSet d = stored.data();
    Effects effects =
        switch (measure) {
          case OR, RR, RD ->
              counts(stored).twoGroups(measure, d.get("ai"), d.get("bi"), d.get("ci"), d.get("di"));
          case PR, PLO -> counts(stored).oneGroup(measure, d.get("xi"), d.get("mi"));
          case COR, ZCOR -> Correlations.of(measure, d.get("ri"), d.get("ni"));
          default -> means(d, 1).compareWith(means(d, 2), measure, measure != Measure.ROM);
        };
    return new Fields().put("yi", effects.yi()).put("vi", effects.vi()).toMap();
  }

  private static Counts counts(StoredCase stored) {
    String to = stored.option("to").orElse("only0").toUpperCase(Locale.ROOT);
    Counts counts =
        Counts.withDefaults().withAdded(stored.number("add").orElse(0.5), Counts.AddTo.valueOf(to));
    return stored.option("drop00").isPresent() ? counts.withoutDoubleZeros() : counts;
  }

  private static Means means(DataSet data, int group) {
    String suffix = group + "i";
    return Means.of(data.get("m" + suffix), data.get("sd" + suffix), data.get("n" + suffix));
  }

  static Map<String, double[]> tails(StoredCase stored) {
    double df = stored.number("df").orElse(Double.NaN);
    int numeratorDf = stored.number("df1").orElse(df).intValue();
    boolean isT = stored.method().equals("t");
    double denominatorDf = stored.method().equals("F") ? df : Double.POSITIVE_INFINITY;
    DoubleUnaryOperator tail =
        isT
            ? x -> new Estimate(x, 1, df, 0.95).pValue()
            : x -> new OmnibusTest(x, numeratorDf, denominatorDf).pValue();
    double[] x = required(stored.fields(), "x");
    double[] levels = required(stored.fields(), "level");
    double[] critical =
        isT
            ? Arrays.stream(levels)
                .map(level -> new Estimate(0, 1, df, level).criticalValue())
                .toArray()
            : new double[] {Double.NaN};
    return new Fields()
        .put("pval", Arrays.stream(x).map(tail).toArray())
        .put("critical", critical)
        .toMap();
  }
}
