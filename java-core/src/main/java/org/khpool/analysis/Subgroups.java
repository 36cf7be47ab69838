package org.khpool.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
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

  private final List<Group> groups;
  private final OmnibusTest differences;

  private Subgroups(List<Group> groups, OmnibusTest differences) {
    this.groups = List.copyOf(groups);
    this.differences = differences;
  }

  /**
   * Fits each subgroup on its own, with its own tau2 and degrees of freedom. Differences are tested
   * by Cochran's Q across the subgroups' estimates and standard errors.
   *
   * @param fit plain pooling of all the studies, whose settings are used
   * @param group the subgroup of each study, numbered from 0 without gaps
   */
  public static Subgroups separate(Fit fit, int[] group) {
    List<Group> groups = new ArrayList<>();
    for (int[] members : members(fit, group)) {
      Fit own;
      try {
        own = fit.analysis().fit(fit.studies().select(members));
      } catch (InputException e) {
        throw new InputException("In a subgroup: " + e.reason(), members);
      }
      groups.add(new Group(members.length, own.pooled(), own.with(Inference.Z).pooled(), own));
    }
    return new Subgroups(groups, betweenGroups(groups));
  }

  /**
   * Fits one meta-regression on the subgroups, so that they share tau2, the Knapp-Hartung factor
   * and the degrees of freedom. Differences are tested by its omnibus test.
   *
   * @param fit plain pooling of all the studies, whose settings are used
   * @param group the subgroup of each study, numbered from 0 without gaps
   */
  public static Subgroups withCommonTau2(Fit fit, int[] group) {
    List<int[]> members = members(fit, group);
    if (members.size() == fit.k()) {
      throw new InputException("`by` puts each study in its own subgroup, so tau2 is unknown");
    }
    double[][] indicators = new double[members.size() - 1][];
    Arrays.setAll(
        indicators, j -> Arrays.stream(group).mapToDouble(g -> g == j + 1 ? 1 : 0).toArray());
    Fit shared = Moderated.settingsOf(fit).fit(fit.studies().withModerators(indicators));
    Fit wald = shared.with(Inference.Z);
    List<Group> groups = new ArrayList<>();
    for (int[] member : members) {
      double[] row = Arrays.stream(indicators).mapToDouble(column -> column[member[0]]).toArray();
      groups.add(new Group(member.length, shared.predict(row), wald.predict(row), shared));
    }
    return new Subgroups(groups, shared.omnibusTest());
  }

  /** Returns the subgroups in the order of their numbers. */
  public List<Group> groups() {
    return groups;
  }

  /** Returns the test that all subgroups have the same effect. */
  public OmnibusTest differences() {
    return differences;
  }

  private static OmnibusTest betweenGroups(List<Group> groups) {
    Studies estimates =
        Studies.ofStandardErrors(
            groups.stream().mapToDouble(g -> g.estimate.value()).toArray(),
            groups.stream().mapToDouble(g -> g.estimate.standardError()).toArray());
    if (groups.stream().anyMatch(g -> g.estimate.standardError() == 0)) {
      return new OmnibusTest(Double.NaN, groups.size() - 1, Double.POSITIVE_INFINITY);
    }
    return MetaAnalysis.withDefaults().with(Estimator.EE).fit(estimates).heterogeneity().cochranQ();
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
