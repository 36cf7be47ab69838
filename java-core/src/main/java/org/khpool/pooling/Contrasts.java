package org.khpool.pooling;

import java.util.Arrays;
import org.khpool.internal.numerics.Vectors;
import org.khpool.internal.regression.Design;
import org.khpool.studies.InputException;

/** Builds and checks contrasts: rows with a multiplier for each of p coefficients. */
final class Contrasts {
  private Contrasts() {}

  static double[][] units(int p) {
    double[][] units = new double[p][];
    Arrays.setAll(units, j -> Vectors.unit(p, j));
    return units;
  }

  static double[][] units(int p, int[] positions) {
    double[][] units = new double[positions.length][];
    Arrays.setAll(units, j -> Vectors.unit(p, positions[j]));
    return units;
  }

  static double[] at(Design design, double[] moderators) {
    double[] row = new double[design.size()];
    int first = design.hasIntercept() ? 1 : 0;
    if (moderators.length != row.length - first) {
      throw new InputException(
          "`newmods` must have a value for each of the model's moderators: "
              + (row.length - first)
              + ", not "
              + moderators.length);
    }
    row[0] = 1;
    for (int j = 0; j < moderators.length; j++) {
      if (!Double.isFinite(moderators[j])) {
        throw new InputException("`newmods` has a missing or infinite value");
      }
      row[first + j] = moderators[j];
    }
    return row;
  }

  static double[][] checked(int p, double[]... contrasts) {
    for (double[] contrast : contrasts) {
      if (contrast.length != p || !Arrays.stream(contrast).allMatch(Double::isFinite)) {
        throw new InputException(
            "A contrast must have a finite value for each of the " + p + " coefficients");
      }
    }
    return contrasts;
  }
}
