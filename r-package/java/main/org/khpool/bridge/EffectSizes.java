package org.khpool.bridge;

import java.util.Locale;
import java.util.Map;
import org.khpool.effects.Correlations;
import org.khpool.effects.Counts;
import org.khpool.effects.Effects;
import org.khpool.effects.Means;
import org.khpool.effects.Measure;
import org.khpool.effects.ReportedIntervals;

/** The operation behind {@code kh_escalc}. */
final class EffectSizes {
  static final Map<String, Operation> OPERATIONS =
      Map.ofEntries(Map.entry("effects", EffectSizes::compute));

  private EffectSizes() {}

  static Reply compute(Request in) {
    Measure measure = Measure.named(in.word("measure"));
    String kind = in.word("kind");
    Reply reply = new Reply();
    Effects effects =
        switch (kind) {
          case "table" -> {
            double[][] cells = {in.vector("ai"), in.vector("bi"), in.vector("ci"), in.vector("di")};
            yield counts(in).twoGroups(measure, cells[0], cells[1], cells[2], cells[3]);
          }
          case "proportion" -> {
            double[][] cells = {in.vector("xi"), in.vector("mi")};
            yield counts(in).oneGroup(measure, cells[0], cells[1]);
          }
          case "means" -> means(in, 1).compareWith(means(in, 2), measure, in.flag("correct"));
          case "correlation" -> Correlations.of(measure, in.vector("ri"), in.vector("ni"));
          case "interval" -> {
            var intervals =
                ReportedIntervals.of(
                    measure, in.vector("estimate"), in.vector("ci.lb"), in.vector("ci.ub"));
            reply.positions("lopsided", intervals.lopsided());
            yield intervals.effects(in.number("level"));
          }
          default -> throw new IllegalArgumentException(kind);
        };
    return reply.put("yi", effects.yi()).put("vi", effects.vi());
  }

  private static Counts counts(Request in) {
    Counts.AddTo to = Counts.AddTo.valueOf(in.word("to").toUpperCase(Locale.ROOT));
    Counts counts = Counts.withDefaults().withAdded(in.number("add"), to);
    return in.flag("drop00") ? counts.withoutDoubleZeros() : counts;
  }

  private static Means means(Request in, int group) {
    return Means.of(
        in.vector("m" + group + "i"), in.vector("sd" + group + "i"), in.vector("n" + group + "i"));
  }
}
