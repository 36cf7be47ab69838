package org.khpool;

import java.util.Arrays;
import org.khpool.effects.Counts;
import org.khpool.effects.Effects;
import org.khpool.effects.Measure;
import org.khpool.studies.Studies;

/** Data that several tests use. */
public final class Examples {
  private Examples() {}

  /** The BCG trials of Colditz et al. (1994), as log risk ratios. */
  public static Studies bcg() {
    return logRiskRatios(
        "4 6 3 62 33 180 8 505 29 17 186 5 27",
        "119 300 228 13536 5036 1361 2537 87886 7470 1699 50448 2493 16886",
        "11 29 11 248 47 372 10 499 45 65 141 3 29",
        "128 274 209 12619 5761 1079 619 87892 7232 1600 27197 2338 17825");
  }

  /** The teacher-expectancy studies of Raudenbush, as in metadat's dat.raudenbush1985. */
  public static Studies raudenbush() {
    return Studies.of(
        numbers(
            "0.03 0.12 -0.14 1.18 0.26 -0.06 -0.02 -0.32 0.27 0.8 0.54 0.18 -0.02 0.23 -0.18 -0.06 0.3 0.07 -0.07"),
        numbers(
            "0.0156 0.0216 0.0279 0.1391 0.1362 0.0106 0.0106 0.0484 0.0269 0.063 0.0912 0.0497 0.0835 0.0841 0.0253 0.0279 0.0193 0.0088 0.0303"));
  }

  public static double[] numbers(String text) {
    return Arrays.stream(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  public static Studies studies(String yi, String vi) {
    return Studies.of(numbers(yi), numbers(vi));
  }

  private static Studies logRiskRatios(String ai, String bi, String ci, String di) {
    Effects effects =
        Counts.withDefaults()
            .twoGroups(Measure.RR, numbers(ai), numbers(bi), numbers(ci), numbers(di));
    return Studies.of(effects.yi(), effects.vi());
  }
}
