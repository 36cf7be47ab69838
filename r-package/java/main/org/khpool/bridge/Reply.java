package org.khpool.bridge;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.khpool.inference.Estimate;
import org.khpool.inference.Interval;
import org.khpool.inference.OmnibusTest;
import org.khpool.pooling.Notice;

/**
 * Named results for R, packed into one array: the number of fields, the length of the text, each
 * field's length, the {@link ReplyText}, and the fields' elements, except those of {@link Parcels}.
 */
final class Reply {
  private final ReplyText text = new ReplyText();
  private final List<double[]> fields = new ArrayList<>(ReplyText.USUAL_FIELDS);

  Reply put(String name, double... values) {
    return putJoined(name, "", values);
  }

  private Reply putJoined(String stem, String ending, double... values) {
    text.addName(stem, ending);
    fields.add(values);
    return this;
  }

  Reply flag(String name, boolean value) {
    return put(name, value ? 1 : 0);
  }

  /** Adds zero-based positions as R counts them. */
  Reply positions(String name, int[] positions) {
    double[] values = new double[positions.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = positions[i] + 1;
    }
    return put(name, values);
  }

  <T> Reply each(String name, List<T> items, ToDoubleFunction<T> value) {
    return each(name, "", items, value);
  }

  private <T> Reply each(String stem, String ending, List<T> items, ToDoubleFunction<T> value) {
    double[] values = new double[items.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = value.applyAsDouble(items.get(i));
    }
    return putJoined(stem, ending, values);
  }

  Reply intervals(String prefix, List<Interval> intervals) {
    return each(prefix, ".lb", intervals, Interval::lower)
        .each(prefix, ".ub", intervals, Interval::upper);
  }

  /** Adds the columns that every table of estimates has. */
  Reply estimates(String prefix, List<Estimate> estimates) {
    return each(prefix, "estimate", estimates, Estimate::value)
        .each(prefix, "se", estimates, Estimate::standardError)
        .each(prefix, "zval", estimates, Estimate::statistic)
        .each(prefix, "ddf", estimates, b -> finiteOrMissing(b.degreesOfFreedom()))
        .each(prefix, "pval", estimates, Estimate::pValue)
        .each(prefix, "ci.lb", estimates, b -> b.interval().lower())
        .each(prefix, "ci.ub", estimates, b -> b.interval().upper());
  }

  Reply test(String name, OmnibusTest test) {
    return put(name, test.statistic()).putJoined(name, "p", test.pValue());
  }

  Reply text(String name, String value) {
    text.addString(name, value);
    return this;
  }

  <T> Reply texts(String name, List<T> items, Function<T, String> value) {
    items.forEach(item -> text(name, value.apply(item)));
    return this;
  }

  Reply notices(List<Notice> notices) {
    for (Notice notice : notices) {
      text("notice.kind", kind(notice));
      text("notice", notice.message());
      text(
          "notice.studies",
          notice.studies().stream().map(i -> (i + 1) + " ").collect(Collectors.joining()));
    }
    return this;
  }

  Reply error(String reason, int... studies) {
    return text("error", reason).positions("error.studies", studies);
  }

  static String kind(Notice notice) {
    return notice.kind().name().toLowerCase(Locale.ROOT);
  }

  static double finiteOrMissing(double value) {
    return Double.isInfinite(value) ? Double.NaN : value;
  }

  double[] pack() {
    double[] codes = text.encode();
    int at = 2 + fields.size() + codes.length;
    int size = at;
    for (double[] field : fields) {
      size += field.length < Parcels.SHORTEST ? field.length : 0;
    }
    double[] packed = new double[size];
    packed[0] = fields.size();
    packed[1] = codes.length;
    System.arraycopy(codes, 0, packed, 2 + fields.size(), codes.length);
    for (int position = 1; position <= fields.size(); position++) {
      double[] field = fields.get(position - 1);
      if (field.length < Parcels.SHORTEST) {
        packed[1 + position] = field.length;
        System.arraycopy(field, 0, packed, at, field.length);
        at += field.length;
      } else {
        packed[1 + position] = Parcels.MARK;
        Parcels.deposit(position, field);
      }
    }
    return packed;
  }
}
