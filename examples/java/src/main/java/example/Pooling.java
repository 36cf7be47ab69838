package example;

import java.util.Locale;
import org.khpool.inference.Interval;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.studies.Studies;

/** Pools four studies. After {@code mvn install} in khpool, run {@code mvn compile exec:java}. */
public final class Pooling {
  private Pooling() {}

  public static void main(String[] args) {
    double[] yi = {0.1, 0.9, 0.4, 0.7};
    double[] vi = {0.02, 0.05, 0.04, 0.1};
    Fit fit = MetaAnalysis.withDefaults().with(Estimator.PM).fit(Studies.of(yi, vi));

    fit.notices().forEach(notice -> System.err.println(notice.message()));
    Interval interval = fit.interval();
    System.out.printf(
        Locale.ROOT,
        "%.4f [%.4f, %.4f]%n",
        fit.pooled().value(),
        interval.lower(),
        interval.upper());
  }
}
