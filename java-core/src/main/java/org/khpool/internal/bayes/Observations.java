package org.khpool.internal.bayes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.khpool.internal.quadrature.Range;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** Observations that the Bayesian models accept, grouped by study. Callers only read the arrays. */
public final class Observations {
  private final double[] effects;
  private final double[] variances;
  private final List<int[]> studies = new ArrayList<>();
  private double lowest = Double.POSITIVE_INFINITY;
  private double highest = Double.NEGATIVE_INFINITY;
  private double smallestVariance = Double.POSITIVE_INFINITY;
  private double largestVariance;

  private Observations(Studies data, int[] labels) {
    effects = data.effects();
    variances = data.variances();
    Map<Integer, List<Integer>> byLabel = new LinkedHashMap<>();
    for (int i = 0; i < labels.length; i++) {
      byLabel.putIfAbsent(labels[i], new ArrayList<>());
      byLabel.get(labels[i]).add(i);
      lowest = Math.min(lowest, effects[i]);
      highest = Math.max(highest, effects[i]);
      smallestVariance = Math.min(smallestVariance, variances[i]);
      largestVariance = Math.max(largestVariance, variances[i]);
    }
    for (List<Integer> members : byLabel.values()) {
      int[] positions = new int[members.size()];
      for (int i = 0; i < positions.length; i++) {
        positions[i] = members.get(i);
      }
      studies.add(positions);
    }
  }

  public static Observations of(Studies data, int[] labels) {
    if (data.moderatorCount() > 0) {
      throw new InputException("The Bayesian models take no `mods`");
    }
    if (data.weights().isPresent()) {
      throw new InputException("The Bayesian models take no `weights`");
    }
    if (labels.length != data.size()) {
      throw new InputException(
          "`study` has length " + labels.length + " but `yi` has length " + data.size());
    }
    Observations grouped = new Observations(data, labels);
    if (grouped.smallestVariance == 0) {
      throw new InputException(
          "The Bayesian models need `vi` or `sei` above zero",
          IntStream.range(0, data.size()).filter(i -> grouped.variances[i] == 0).toArray());
    }
    return grouped;
  }

  /** Returns N. */
  int size() {
    return effects.length;
  }

  double[] effects() {
    return effects;
  }

  double[] variances() {
    return variances;
  }

  /** Returns the positions of each study's observations. */
  List<int[]> studies() {
    return studies;
  }

  /** Returns K - 1, or refuses a single study. */
  int degreesOfFreedom() {
    if (studies.size() < 2) {
      throw new InputException(
          "This model needs at least two studies, but "
              + (size() == 1 ? "`yi` has one" : "`study` names one")
              + "; the \"normal\" model takes one");
    }
    return studies.size() - 1;
  }

  /** Returns the range of the effects and 0, outside which the density of mu only falls. */
  Range hull() {
    return new Range(Math.min(0, lowest), Math.max(0, highest));
  }

  /** Returns the range of the effects. */
  Range range() {
    return new Range(lowest, highest);
  }

  /** Returns the median distance of the effects from their median. */
  double spread() {
    return medianDistance(median(effects.clone()));
  }

  double medianDistance(double centre) {
    double[] distances = new double[effects.length];
    for (int i = 0; i < effects.length; i++) {
      distances[i] = Math.abs(effects[i] - centre);
    }
    return median(distances);
  }

  private static double median(double[] scratch) {
    Arrays.sort(scratch);
    return (scratch[(scratch.length - 1) / 2] + scratch[scratch.length / 2]) / 2;
  }

  Range standardErrors() {
    return new Range(Math.sqrt(smallestVariance), Math.sqrt(largestVariance));
  }
}
