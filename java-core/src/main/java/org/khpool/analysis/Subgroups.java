package org.khpool.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.khpool.inference.Conclusion;
import org.khpool.inference.Estimate;
import org.khpool.inference.Inference;
import org.khpool.inference.OmnibusTest;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** The pooled effect within subgroups, and the test of differences between them. */
public final class Subgroups {
  /**
   * One subgroup.
   *
   * @param k its number of studies
   * @param estimate its effect, by the fit's kind of inference
   * @param conventional its effect by the z test
   * @param fit the fit they come from: its own, or the meta-regression shared by all
   */
  public record Group(int k, Estimate estimate, Estimate conventional, Fit fit) {}

  /**
   * One subgroup, under any kind of inference.
   *
   * @param k its number of studies
   * @param conclusion its effect, by {@link #inference()}
   * @param conventional its effect by the z test
   * @param cochranQ the test of heterogeneity among its own studies
   * @param weight its share of the weight in the pooling of all the studies, in percent
   * @param fit the fit that the effects come from: its own, or the meta-regression shared by all
   */
  public record Result(
      int k,
      Conclusion conclusion,
      Estimate conventional,
      OmnibusTest cochranQ,
      double weight,
      Fit fit) {}

  private final List<Result> results;
  private final OmnibusTest differences;
  private final Inference inference;

  private Subgroups(List<Result> results, OmnibusTest differences, Inference inference) {
    this.results = List.copyOf(results);
    this.differences = differences;
    this.inference = inference;
  }

  /**
   * Fits each subgroup on its own, with its own tau2 and degrees of freedom. Differences are tested
   * by Cochran's Q across the subgroups' estimates and standard errors; the conventional ones, if
   * the fit's inference has none.
   *
   * @param fit plain pooling of all the studies, whose settings are used
   * @param group the subgroup of each study, numbered from 0 without gaps
   * @throws InputException if a subgroup cannot be fitted, or shares a cluster with another
   */
  public static Subgroups separate(Fit fit, int[] group) {
    List<int[]> subgroups = members(fit, group);
    fit.studies().clusters().ifPresent(clusters -> requireOwnClusters(clusters, group));
    double[] weights = fit.weights();
    List<Result> results = new ArrayList<>();
    for (int[] members : subgroups) {
      try {
        Fit own = Subsets.refit(fit, members);
        results.add(
            new Result(
                members.length,
                own.conclusion(),
                own.with(Inference.Z).pooled(),
                own.heterogeneity().cochranQ(),
                sumOver(members, weights),
                own));
      } catch (InputException e) {
        throw new InputException("In a subgroup: " + e.reason(), members);
      }
    }
    return new Subgroups(results, betweenGroups(results), fit.analysis().inference());
  }

  /**
   * Fits one meta-regression on the subgroups, so that they share tau2 and the Knapp-Hartung
   * factor. Differences are tested by its omnibus test. A test that allows no moderators is
   * replaced by Knapp-Hartung, as {@link #inference()} then says.
   *
   * @param fit plain pooling of all the studies, whose settings are used
   * @param group the subgroup of each study, numbered from 0 without gaps
   * @throws InputException for a method that pools counts, which has no meta-regression
   */
  public static Subgroups withCommonTau2(Fit fit, int[] group) {
    fit.analysis().requireEffectsAlone("A common tau2");
    List<int[]> subgroups = members(fit, group);
    if (subgroups.size() == fit.k()) {
      throw new InputException("`by` puts each study in its own subgroup, so tau2 is unknown");
    }
    double[][] indicators = new double[subgroups.size() - 1][];
    Arrays.setAll(
        indicators, j -> Arrays.stream(group).mapToDouble(g -> g == j + 1 ? 1 : 0).toArray());
    Fit shared = Substitute.forModerators(fit).fit(fit.studies().withModerators(indicators));
    Fit wald = shared.with(Inference.Z);
    double[] weights = fit.weights();
    List<Result> results = new ArrayList<>();
    for (int[] members : subgroups) {
      double[] row = Arrays.stream(indicators).mapToDouble(column -> column[members[0]]).toArray();
      results.add(
          new Result(
              members.length,
              shared.conclude(shared.contrastAt(row)),
              wald.predict(row),
              cochranQ(fit.studies(), members),
              sumOver(members, weights),
              shared));
    }
    return new Subgroups(results, shared.omnibusTest(), shared.inference());
  }

  /** Returns the subgroups in the order of their numbers. */
  public List<Result> results() {
    return results;
  }

  /**
   * Returns the {@linkplain #results() subgroups} with their standard errors.
   *
   * @throws InputException if the inference has none
   */
  public List<Group> groups() {
    return results.stream()
        .map(own -> new Group(own.k, own.conclusion.toEstimate(), own.conventional, own.fit))
        .toList();
  }

  /** Returns the test that all subgroups have the same effect. */
  public OmnibusTest differences() {
    return differences;
  }

  /** Returns the inference that was used; a separate fit of one study has z in any case. */
  public Inference inference() {
    return inference;
  }

  private static double sumOver(int[] members, double[] values) {
    return Arrays.stream(members).mapToDouble(i -> values[i]).sum();
  }

  private static OmnibusTest cochranQ(Studies studies, int[] members) {
    // Q does not depend on tau2 or the weights, and any positive tau2 allows a zero variance.
    Studies own = Studies.of(studies.effects(), studies.variances()).select(members);
    return MetaAnalysis.withDefaults().withTau2(1).fit(own).heterogeneity().cochranQ();
  }

  private static OmnibusTest betweenGroups(List<Result> results) {
    List<Estimate> estimates =
        results.stream()
            .map(
                own ->
                    own.conclusion.standardError().isPresent()
                        ? own.conclusion.toEstimate()
                        : own.conventional)
            .toList();
    double[] errors = estimates.stream().mapToDouble(Estimate::standardError).toArray();
    if (!Arrays.stream(errors).allMatch(error -> error > 0)) {
      return new OmnibusTest(Double.NaN, errors.length - 1, Double.POSITIVE_INFINITY);
    }
    Studies means =
        Studies.ofStandardErrors(estimates.stream().mapToDouble(Estimate::value).toArray(), errors);
    return MetaAnalysis.withDefaults().with(Estimator.EE).fit(means).heterogeneity().cochranQ();
  }

  private static void requireOwnClusters(int[] clusters, int[] group) {
    Map<Integer, Integer> groupOfCluster = new HashMap<>();
    for (int i = 0; i < clusters.length; i++) {
      Integer earlier = groupOfCluster.putIfAbsent(clusters[i], group[i]);
      if (earlier != null && earlier != group[i]) {
        int shared = clusters[i];
        throw new InputException(
            "Separate fits cannot be compared when a cluster lies in several subgroups; use"
                + " common.tau2 = TRUE",
            IntStream.range(0, clusters.length).filter(j -> clusters[j] == shared).toArray());
      }
    }
  }

  private static List<int[]> members(Fit fit, int[] group) {
    if (!fit.isPlainPooling()) {
      throw new InputException("Subgroups need a `fit` without moderators");
    }
    if (group.length != fit.k()) {
      throw new InputException("`by` has length " + group.length + " for " + fit.k() + " studies");
    }
    int[] numbers = Arrays.stream(group).distinct().sorted().toArray();
    if (numbers[0] != 0 || numbers[numbers.length - 1] != numbers.length - 1) {
      throw new InputException("`by` must number the subgroups from 0, without gaps");
    }
    if (numbers.length < 2) {
      throw new InputException("`by` must have at least two different values");
    }
    return Arrays.stream(numbers)
        .mapToObj(g -> IntStream.range(0, group.length).filter(i -> group[i] == g).toArray())
        .toList();
  }
}
