package org.khpool.validation.referee;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.is;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.khpool.validation.referee.Fixtures.intercept;
import static org.khpool.validation.referee.Fixtures.repeated;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The edges of what the referee accepts. */
class RefereeTest {
  private static final double[] Y = {1, 2, 4};
  private static final double[] V = {1, 1, 2};

  @ParameterizedTest
  @ValueSource(
      strings = {"REML", "ML", "PM", "PMM", "DL", "HE", "HS", "HSk", "SJ", "DLIT", "GENQ", "GENQM"})
  void identicalEffectsHaveNoHeterogeneity(String method) {
    Referee.Result result = Referee.of(repeated(0.3, 3), V, intercept(3), Y).solve(method);
    assertThat(result.tau2(), is(0.0));
    assertThat(result.coefficients(), contains(0.3));
  }

  @Test
  void declinesOnlyGenqmAndOnlyAboveItsLimit() {
    Referee beyond = ofSize(Referee.MAX_STUDIES_FOR_GENQM + 1);
    assertThat(ofSize(Referee.MAX_STUDIES_FOR_GENQM).canSolve("GENQM"), is(true));
    assertThat(beyond.canSolve("GENQ"), is(true));
    assertThat(beyond.canSolve("GENQM"), is(false));
    assertRejected(() -> beyond.solve("GENQM"));
  }

  @Test
  void rejectsWhatHasNoAnswer() {
    assertRejected(() -> Referee.of(Y, V, intercept(3), null).solve("GENQ"));
    assertRejected(() -> Referee.of(Y, V, intercept(3), null).solve("reml"));
    assertRejected(() -> Referee.of(Y, V, new double[][] {repeated(1, 3), Y, V}, null));
    assertRejected(() -> Referee.of(Y, V, intercept(4), null));
    assertRejected(() -> Referee.of(Y, new double[] {1, 0, 1}, intercept(3), null));
    assertRejected(() -> Referee.of(Y, V, intercept(3), new double[] {1, -1, 1}));
  }

  private static Referee ofSize(int k) {
    return Referee.of(repeated(0, k), repeated(1, k), intercept(k), repeated(1, k));
  }

  private static void assertRejected(Executable call) {
    assertThrows(IllegalArgumentException.class, call);
  }
}
