package org.khpool.validation.parity;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.khpool.analysis.Egger;
import org.khpool.analysis.FunnelPredictor;
import org.khpool.analysis.HeterogeneityIntervals;
import org.khpool.analysis.QProfile;
import org.khpool.analysis.Subgroups;
import org.khpool.analysis.Tau2Interval;
import org.khpool.bulk.Outcome;
import org.khpool.bulk.Permutation;
import org.khpool.bulk.Progress;
import org.khpool.bulk.Sensitivity;
import org.khpool.bulk.Summary;
import org.khpool.pooling.Fit;
import org.khpool.studies.InputException;

/** The fields of the analyses that start from a fit. */
final class FollowUpReplay {
  private FollowUpReplay() {}

  static Map<String, double[]> profile(Fit fit) {
    QProfile profile = QProfile.of(fit);
    return new Fields()
        .put("tau2", profile.tau2())
        .put("tau", profile.tau())
        .put("I2", profile.i2())
        .put("H2", profile.h2())
        .toMap();
  }

  static Map<String, double[]> intervals(StoredCase stored) {
    HeterogeneityIntervals intervals =
        HeterogeneityIntervals.of(
            stored.fit(), Tau2Interval.named(stored.options().word("type").orElse("QP")));
    return new Fields()
        .put("tau2", intervals.tau2())
        .put("tau", intervals.tau())
        .put("I2", intervals.i2())
        .put("H2", intervals.h2())
        .toMap();
  }

  static Map<String, double[]> egger(Fit fit) {
    return fields(Egger.of(fit));
  }

  static Map<String, double[]> asymmetry(StoredCase stored) {
    FunnelPredictor predictor =
        FunnelPredictor.named(stored.options().word("predictor").orElse("sei"));
    double[] sizes = predictor.needsSampleSizes() ? stored.data().get("ni") : new double[0];
    return fields(
        stored.options().word("model").orElse("rma").equals("lm")
            ? Egger.classical(stored.fit(), predictor, sizes)
            : Egger.of(stored.fit(), predictor, sizes));
  }

  private static Map<String, double[]> fields(Egger egger) {
    double[] limit =
        egger
            .limit()
            .map(b -> new double[] {b.value(), b.interval().lower(), b.interval().upper()})
            .orElse(new double[] {Double.NaN});
    return new Fields()
        .put("zval", egger.slope().statistic())
        .put("pval", egger.slope().pValue())
        .degreesOfFreedom(egger.slope())
        .put("limit", limit)
        .toMap();
  }

  static Map<String, double[]> leaveOneOut(Fit fit) {
    return refits(Sensitivity.leaveOneOut(fit, Progress.NONE));
  }

  static Map<String, double[]> cumulative(Fit fit) {
    return refits(
        Sensitivity.cumulative(fit, IntStream.range(0, fit.k()).toArray(), Progress.NONE));
  }

  private static Map<String, double[]> refits(List<Outcome> outcomes) {
    List<Summary> rows =
        outcomes.stream()
            .map(o -> o.summary().orElseThrow(() -> new InputException(o.failure().orElseThrow())))
            .toList();
    return new Fields()
        .estimates(rows.stream().map(Summary::pooled).toList())
        .each("pval", rows, Summary::pValue)
        .each("tau2", rows, Summary::tau2)
        .each("QE", rows, row -> row.heterogeneity().cochranQ().statistic())
        .each("I2", rows, row -> row.heterogeneity().i2())
        .toMap();
  }

  static Map<String, double[]> subgroups(StoredCase stored) {
    Fit fit = stored.fit();
    int[] group = stored.data().groups("group");
    Subgroups separate = Subgroups.separate(fit, group);
    Subgroups common = Subgroups.withCommonTau2(fit, group);
    return new Fields()
        .estimates(separate.groups().stream().map(Subgroups.Group::estimate).toList())
        .each("tau2", separate.groups(), g -> g.fit().tau2())
        .put("QE", separate.differences().statistic())
        .put("QEp", separate.differences().pValue())
        .each("pred", common.groups(), g -> g.estimate().value())
        .each("pred.se", common.groups(), g -> g.estimate().standardError())
        .put("QM", common.differences().statistic())
        .put("QMp", common.differences().pValue())
        .toMap();
  }

  static Map<String, double[]> permutation(Fit fit) {
    Permutation test = Permutation.run(fit, 100_000, 0, Progress.NONE);
    return new Fields().put("pval", test.pValues()).put("QMp", test.omnibusPValue()).toMap();
  }
}
