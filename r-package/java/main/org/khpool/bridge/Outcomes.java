package org.khpool.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.khpool.bulk.Outcome;
import org.khpool.bulk.Summary;
import org.khpool.inference.Estimate;
import org.khpool.inference.Interval;
import org.khpool.inference.OmnibusTest;

/** Many fits as the columns of a table. */
final class Outcomes {
  private static final List<String> COLUMNS =
      List.of("estimate", "se", "pval", "ci.lb", "ci.ub", "tau2", "I2");
  private static final OmnibusTest NO_TEST = new OmnibusTest(Double.NaN, 0, Double.NaN);

  private Outcomes() {}

  static Reply table(List<Outcome> outcomes) {
    double[][] columns = new double[COLUMNS.size()][outcomes.size()];
    double[] k = new double[outcomes.size()];
    String[] statuses = new String[outcomes.size()];
    // One visit to each outcome, on all cores, since they lie scattered in memory.
    IntStream.range(0, outcomes.size())
        .parallel()
        .forEach(
            i -> {
              Outcome outcome = outcomes.get(i);
              double[] row = outcome.summary().map(Outcomes::row).orElse(null);
              for (int j = 0; j < columns.length; j++) {
                columns[j][i] = row == null ? Double.NaN : row[j];
              }
              k[i] = outcome.k();
              statuses[i] = status(outcome);
            });
    Reply reply = new Reply().put("k", k);
    for (int j = 0; j < columns.length; j++) {
      reply.put(COLUMNS.get(j), columns[j]);
    }
    // Statuses repeat, so each is sent once and the rows refer to it by number.
    List<String> distinct = Arrays.stream(statuses).distinct().toList();
    return reply
        .each("status", Arrays.asList(statuses), status -> distinct.indexOf(status) + 1)
        .texts("statuses", distinct, status -> status);
  }

  static Reply tableWithQ(List<Outcome> outcomes) {
    List<OmnibusTest> tests =
        outcomes.stream()
            .map(
                outcome -> outcome.summary().map(s -> s.heterogeneity().cochranQ()).orElse(NO_TEST))
            .toList();
    return table(outcomes)
        .each("QE", tests, OmnibusTest::statistic)
        .each("QEp", tests, OmnibusTest::pValue);
  }

  private static double[] row(Summary summary) {
    Estimate pooled = summary.pooled();
    Interval interval = pooled.interval();
    return new double[] {
      pooled.value(),
      pooled.standardError(),
      summary.pValue(),
      interval.lower(),
      interval.upper(),
      summary.tau2(),
      summary.heterogeneity().i2()
    };
  }

  private static String status(Outcome outcome) {
    if (outcome.summary().isEmpty()) {
      return "error: " + outcome.failure().orElseThrow();
    }
    List<String> remarks = new ArrayList<>();
    if (outcome.dropped() > 0) {
      remarks.add("missing");
    }
    outcome.summary().get().notices().forEach(notice -> remarks.add(Reply.kind(notice)));
    return remarks.isEmpty() ? "ok" : String.join(", ", remarks);
  }
}
