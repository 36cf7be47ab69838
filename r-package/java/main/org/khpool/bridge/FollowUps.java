package org.khpool.bridge;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.khpool.analysis.Egger;
import org.khpool.analysis.QProfile;
import org.khpool.analysis.Subgroups;
import org.khpool.bulk.Permutation;
import org.khpool.bulk.Progress;
import org.khpool.bulk.Sensitivity;
import org.khpool.inference.Estimate;
import org.khpool.inference.OmnibusTest;
import org.khpool.pooling.Fit;
import org.khpool.pooling.Notice;

/** The operations that ask one question of a fit. */
final class FollowUps {
  static final Map<String, Operation> OPERATIONS =
      Map.ofEntries(
          Map.entry("profile", in -> profile(in.fit())),
          Map.entry("subgroups", FollowUps::subgroups),
          Map.entry("egger", in -> egger(in.fit())),
          Map.entry("leave1out", Jobs.inBackground(FollowUps::leaveOneOut)),
          Map.entry("cumulative", Jobs.inBackground(FollowUps::cumulative)),
          Map.entry("permute", Jobs.inBackground(FollowUps::permute)));

  private FollowUps() {}

  static Reply profile(Fit fit) {
    QProfile profile = QProfile.of(fit);
    return new Reply()
        .put(
            "estimate",
            fit.tau2(),
            Math.sqrt(fit.tau2()),
            fit.heterogeneity().i2(),
            fit.heterogeneity().h2())
        .intervals("ci", List.of(profile.tau2(), profile.tau(), profile.i2(), profile.h2()))
        .flag("empty", profile.isEmpty());
  }

  static Reply subgroups(Request request) {
    Fit fit = request.fit();
    int[] group = request.positions("group");
    boolean common = request.flag("common");
    Subgroups subgroups =
        common ? Subgroups.withCommonTau2(fit, group) : Subgroups.separate(fit, group);
    List<Subgroups.Group> groups = subgroups.groups();
    List<Notice> notices = new ArrayList<>();
    List<Integer> noticed = new ArrayList<>();
    for (int g = 0; g < (common ? 1 : groups.size()); g++) {
      for (Notice notice : groups.get(g).fit().notices()) {
        notices.add(notice);
        noticed.add(g + 1);
      }
    }
    OmnibusTest test = subgroups.differences();
    return new Reply()
        .each("k", groups, Subgroups.Group::k)
        .estimates("", groups.stream().map(Subgroups.Group::estimate).toList())
        .estimates("z.", groups.stream().map(Subgroups.Group::conventional).toList())
        .each("tau2", groups, g -> g.fit().tau2())
        .each("I2", groups, g -> g.fit().heterogeneity().i2())
        .test("QM", test)
        .put("QMdf", test.df(), Reply.finiteOrMissing(test.denominatorDf()))
        .notices(notices)
        .each("notice.group", noticed, Integer::doubleValue);
  }

  static Reply egger(Fit fit) {
    Egger egger = Egger.of(fit);
    Estimate none = new Estimate(Double.NaN, Double.NaN, Double.POSITIVE_INFINITY, 0.5);
    return new Reply()
        .estimates("", List.of(egger.slope()))
        .estimates("limit.", List.of(egger.limit().orElse(none)))
        .text("test", egger.regression().inference().label())
        .notices(egger.regression().notices());
  }

  static Reply leaveOneOut(Request in, Progress progress) {
    return Outcomes.tableWithQ(Sensitivity.leaveOneOut(in.fit(), progress));
  }

  static Reply cumulative(Request in, Progress progress) {
    return Outcomes.tableWithQ(Sensitivity.cumulative(in.fit(), in.positions("order"), progress));
  }

  static Reply permute(Request in, Progress progress) {
    Permutation test = Permutation.run(in.fit(), in.integer("iter"), in.integer("seed"), progress);
    return new Reply()
        .put("pval", test.pValues())
        .put("QMp", test.omnibusPValue())
        .put("iter", test.arrangements())
        .flag("exact", test.isExact());
  }
}
