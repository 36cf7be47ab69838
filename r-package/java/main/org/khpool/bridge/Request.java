package org.khpool.bridge;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import org.khpool.inference.Inference;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.pooling.Solver;
import org.khpool.studies.Studies;

/**
 * Arguments from R, read in the order in which R lists them. The numbers are the count of vectors,
 * their lengths, and then the elements of all but {@link Parcels}. R counts positions from 1.
 */
final class Request {
  private final String[] words;
  private final double[] numbers;
  private final Map<Integer, double[]> parcels = Parcels.collectAll();
  private int nextWord;
  private int nextLength = 1;
  private int nextElement;

  Request(String[] words, double[] numbers) {
    this.words = words;
    this.numbers = numbers;
    nextElement = 1 + (int) numbers[0];
  }

  String word() {
    return words[nextWord++];
  }

  double[] vector() {
    int position = nextLength++;
    if (numbers[position] == Parcels.MARK) {
      return Objects.requireNonNull(parcels.get(position));
    }
    int start = nextElement;
    nextElement += (int) numbers[position];
    return Arrays.copyOfRange(numbers, start, nextElement);
  }

  double number() {
    return vector()[0];
  }

  int integer() {
    return (int) number();
  }

  boolean flag() {
    return number() != 0;
  }

  int[] integers() {
    double[] values = vector();
    int[] integers = new int[values.length];
    for (int i = 0; i < values.length; i++) {
      integers[i] = (int) values[i];
    }
    return integers;
  }

  /** Reads positions or group numbers, and makes them zero-based. */
  int[] positions() {
    int[] positions = integers();
    Arrays.setAll(positions, i -> positions[i] - 1);
    return positions;
  }

  /** Reads a vector as consecutive slices of this length. */
  double[][] slices(int length) {
    double[] values = vector();
    double[][] slices = new double[values.length / length][];
    Arrays.setAll(slices, j -> Arrays.copyOfRange(values, j * length, (j + 1) * length));
    return slices;
  }

  /** Reads method, test and solver; then level, tau2 (if any) and btt. */
  MetaAnalysis analysis() {
    MetaAnalysis analysis =
        MetaAnalysis.withDefaults()
            .with(Estimator.named(word()))
            .with(Inference.named(word()))
            .with(Solver.named(word()))
            .withLevel(number());
    for (double tau2 : vector()) {
      analysis = analysis.withTau2(tau2);
    }
    int[] tested = positions();
    return tested.length > 0 ? analysis.withTested(tested) : analysis;
  }

  /** Reads yi, vi, the weights and moderators (if any), and whether there is an intercept. */
  Studies studies() {
    Studies studies = Studies.of(vector(), vector());
    double[] weights = vector();
    if (weights.length > 0) {
      studies = studies.withWeights(weights);
    }
    studies = studies.withModerators(slices(studies.size()));
    return flag() ? studies : studies.withoutIntercept();
  }

  Fit fit() {
    return analysis().fit(studies());
  }
}
