package org.khpool.bridge;

import java.util.Locale;
import org.khpool.effects.Correlations;
import org.khpool.effects.Counts;
import org.khpool.effects.Effects;
import org.khpool.effects.Means;
import org.khpool.effects.Measure;
import org.khpool.effects.ReportedIntervals;

/** The operation behind {@code kh_escalc}. */
final class EffectSizes {
  private EffectSizes() {}

  /** Reads the measure and the kind of data; then the data's columns, and that kind's settings. */
  static Reply compute(Request in) {
    Measure measure = Measure.named(in.word());
    String kind = in.word();
    Reply reply = new Reply();
    Effects effects =
        switch (kind) {
          case "table" -> {
            double[][] cells = {in.vector(), in.vector(), in.vector(), in.vector()};
            yield counts(in).twoGroups(measure, cells[0], cells[1], cells[2], cells[3]);
          }
          case "proportion" -> {
            double[][] cells = {in.vector(), in.vector()};
            yield counts(in).oneGroup(measure, cells[0], cells[1]);
          }
          case "means" -> means(in).compareWith(means(in), measure, in.flag());
          case "correlation" -> Correlations.of(measure, in.vector(), in.vector());
          case "interval" -> {
            var intervals = ReportedIntervals.of(measure, in.vector(), in.vector(), in.vector());
            reply.positions("lopsided", intervals.lopsided());
            yield intervals.effects(in.number());
          }
          default -> throw new IllegalArgumentException(kind);
        };
    return reply.put("yi", effects.yi()).put("vi", effects.vi());
  }

  private static Counts counts(Request in) {
    Counts.AddTo to = Counts.AddTo.valueOf(in.word().toUpperCase(Locale.ROOT));
    Counts counts = Counts.withDefaults().withAdded(in.number(), to);
    return in.flag() ? counts.withoutDoubleZeros() : counts;
  }

  private static Means means(Request in) {
    return Means.of(in.vector(), in.vector(), in.vector());
  }
}
