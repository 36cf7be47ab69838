package org.khpool.bulk;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.khpool.pooling.Fit;
import org.khpool.studies.Studies;

/** The ways in which studies can be rearranged under the null hypothesis. */
sealed interface Arrangements {
  /** Stands for any count that is too large to go through. */
  long MANY = 1L << 31;

  static Arrangements of(Fit fit) {
    return fit.isPlainPooling() ? new Signs(fit.studies()) : new Rows(fit);
  }

  /** Returns the number of distinct arrangements, or {@link #MANY}. */
  long count();

  /** Returns the arrangement with this number, below {@link #count}. */
  Studies get(long number);

  Studies random(UniformRandomProvider random);

  /** Without moderators, each effect keeps or changes its sign. */
  record Signs(Studies studies) implements Arrangements {
    @Override
    public long count() {
      return 1L << Math.min(studies.size(), 31);
    }

    @Override
    public Studies get(long number) {
      double[] yi = studies.effects();
      Arrays.setAll(yi, i -> ((number >> i) & 1) == 1 ? -yi[i] : yi[i]);
      return studies.withEffects(yi);
    }

    @Override
    public Studies random(UniformRandomProvider random) {
      double[] yi = studies.effects();
      Arrays.setAll(yi, i -> random.nextBoolean() ? -yi[i] : yi[i]);
      return studies.withEffects(yi);
    }
  }

  /** With moderators, the rows of the model matrix change places. */
  final class Rows implements Arrangements {
    private final Studies studies;
    private final double[][] columns;

    /** For each distinct row, the studies that have it. */
    private final List<List<Integer>> alike;

    private final long count;

    Rows(Fit fit) {
      studies = fit.studies();
      columns =
          Arrays.stream(fit.keptModerators()).mapToObj(studies::moderator).toArray(double[][]::new);
      Map<List<Double>, List<Integer>> byRow = new LinkedHashMap<>();
      long arrangements = 1;
      for (int i = 0; i < studies.size() && arrangements < MANY; i++) {
        int study = i;
        // Adding zero turns -0.0 into 0.0, which a list would tell apart.
        List<Double> row = Arrays.stream(columns).map(column -> column[study] + 0.0).toList();
        List<Integer> same = byRow.computeIfAbsent(row, unused -> new ArrayList<>());
        same.add(i);
        arrangements = arrangements * (i + 1) / same.size();
      }
      alike = List.copyOf(byRow.values());
      count = Math.min(arrangements, MANY);
    }

    @Override
    public long count() {
      return count;
    }

    @Override
    public Studies get(long number) {
      int[] left = alike.stream().mapToInt(List::size).toArray();
      int[] source = new int[studies.size()];
      long remaining = count;
      long rank = number;
      for (int i = 0; i < source.length; i++) {
        // Of the remaining arrangements, a share left[row] / places starts with that row.
        int places = source.length - i;
        int row = 0;
        while (rank >= remaining * left[row] / places) {
          rank -= remaining * left[row++] / places;
        }
        remaining = remaining * left[row]-- / places;
        source[i] = alike.get(row).get(0);
      }
      return withRowsOf(source);
    }

    @Override
    public Studies random(UniformRandomProvider random) {
      return withRowsOf(ArraySampler.shuffle(random, IntStream.range(0, studies.size()).toArray()));
    }

    private Studies withRowsOf(int[] source) {
      return studies.withModerators(
          Arrays.stream(columns)
              .map(column -> Arrays.stream(source).mapToDouble(i -> column[i]).toArray())
              .toArray(double[][]::new));
    }
  }
}
