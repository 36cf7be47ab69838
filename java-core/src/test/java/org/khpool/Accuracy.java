package org.khpool;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;

/** Assertions that state the error they allow. */
public final class Accuracy {
  private Accuracy() {}

  public static void assertClose(double expected, double actual, double relativeError) {
    assertThat(actual, closeTo(expected, relativeError * Math.abs(expected)));
  }
}
