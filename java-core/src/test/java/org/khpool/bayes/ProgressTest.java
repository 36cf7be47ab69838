package org.khpool.bayes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.khpool.bulk.Progress;
import org.khpool.studies.Studies;

class ProgressTest {
  @ParameterizedTest
  @EnumSource(BayesianModel.class)
  void stopsAtTheStepThatThrows(BayesianModel model) {
    AtomicInteger steps = new AtomicInteger();
    Progress cancel =
        total -> {
          if (steps.incrementAndGet() == 30) {
            throw new CancellationException();
          }
        };
    assertThrows(CancellationException.class, () -> fit(model, cancel));
    assertEquals(30, steps.get());
  }

  @ParameterizedTest
  @EnumSource(BayesianModel.class)
  void advancesOnTheCallingThreadWithoutChangingTheResult(BayesianModel model) {
    Thread caller = Thread.currentThread();
    List<Double> shares = new ArrayList<>(List.of(0.0));
    Posterior watched =
        fit(
            model,
            total -> {
              assertSame(caller, Thread.currentThread());
              double share = (double) shares.size() / total;
              assertTrue(share >= shares.get(shares.size() - 1) && share <= 1);
              shares.add(share);
            });
    // The other models may finish before there is any estimate but the budget.
    assertTrue(model != BayesianModel.HKSJ || shares.get(shares.size() - 1) > 0.5);
    assertEquals(Reference.fit("bcg", model).predictionInterval(), watched.predictionInterval());
  }

  private static Posterior fit(BayesianModel model, Progress progress) {
    DataSet data = DataSet.named("bcg");
    return BayesianAnalysis.withDefaults()
        .with(model)
        .fit(Studies.ofStandardErrors(data.yi(), data.sei()), data.study(), progress);
  }
}
