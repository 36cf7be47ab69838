package org.khpool.validation.parity;

import static org.khpool.validation.parity.ReferenceFile.required;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.khpool.effects.Counts;
import org.khpool.effects.EffectCalculator;
import org.khpool.effects.Effects;
import org.khpool.effects.Measure;
import org.khpool.effects.RawData;
import org.khpool.effects.VarianceType;
import org.khpool.inference.Estimate;
import org.khpool.inference.Inference;
import org.khpool.inference.OmnibusTest;
import org.khpool.pooling.Fit;
import org.khpool.pooling.Heterogeneity;
import org.khpool.pooling.MetaAnalysis;

/**
 * The fields of the cases that call no rma(): effect sizes, pooled counts and distribution tails.
 */
final class InputReplay {
  private InputReplay() {}

  /** These cases were stored without the correction of ROM, whatever the version. */
  static Map<String, double[]> effects(StoredCase stored) {
    Effects effects = effects(stored, Measure.named(stored.method()), false);
    return new Fields().put("yi", effects.yi()).put("vi", effects.vi()).toMap();
  }

  static Map<String, double[]> measures(StoredCase stored) {
    Measure measure = Measure.named(stored.method());
    Effects effects = effects(stored, measure, stored.version().correctsRatioOfMeans());
    double[] yi = effects.yi();
    double[] natural = new double[yi.length];
    Arrays.setAll(natural, i -> measure.scale().back(yi[i], size(measure, stored.data(), i)));
    return new Fields().put("yi", yi).put("vi", effects.vi()).put("natural", natural).toMap();
  }

  static Map<String, double[]> counts(StoredCase stored) {
    Measure measure = Measure.named(stored.options().word("measure").orElse("PETO"));
    Fit fit =
        MetaAnalysis.withDefaults()
            .withMethod(stored.method())
            .with(Inference.named(stored.test()))
            .withLevel(stored.level())
            .fit(effects(stored, measure, false).studies());
    Estimate pooled = fit.pooled();
    Heterogeneity heterogeneity = fit.heterogeneity();
    return new Fields()
        .put("k", fit.k())
        .estimates(List.of(pooled))
        .put("zval", pooled.statistic())
        .put("pval", pooled.pValue())
        .put("QE", heterogeneity.cochranQ().statistic())
        .put("QEp", heterogeneity.cochranQ().pValue())
        .put("I2", heterogeneity.i2())
        .put("H2", heterogeneity.h2())
        .toMap();
  }

  /** The size on which a Freeman-Tukey transformation depends. */
  private static double size(Measure measure, DataSet data, int study) {
    return switch (measure) {
      case PFT -> data.get("xi")[study] + data.get("mi")[study];
      case IRFT -> data.get("ti")[study];
      default -> Double.NaN;
    };
  }

  private static Effects effects(StoredCase stored, Measure measure, boolean correctsRom) {
    Options options = stored.options();
    Counts.AddTo to = constant(Counts.AddTo.class, options.word("to").orElse("only0"));
    EffectCalculator plain =
        EffectCalculator.withDefaults()
            .withBiasCorrection(measure != Measure.ROM || correctsRom)
            .with(constant(VarianceType.class, options.word("vtype").orElse("LS")))
            .with(to);
    EffectCalculator calculator =
        options.number("add").map(added -> plain.withAdded(added, to)).orElse(plain);
    double[][] columns =
        measure.columns().stream().map(stored.data()::get).toArray(double[][]::new);
    return (options.flag("drop00").orElse(false) ? calculator.withoutDoubleZeros() : calculator)
        .effects(RawData.of(measure, columns));
  }

  private static <E extends Enum<E>> E constant(Class<E> type, String name) {
    try {
      return Enum.valueOf(type, name.toUpperCase(Locale.ROOT));
    } catch (IllegalArgumentException e) {
      throw new DamagedReferenceException("has an unknown setting: " + name, e);
    }
  }

  static Map<String, double[]> tails(StoredCase stored) {
    double df = stored.options().number("df").orElse(Double.NaN);
    int numeratorDf = stored.options().number("df1").orElse(df).intValue();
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
