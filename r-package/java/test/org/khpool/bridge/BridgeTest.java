package org.khpool.bridge;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.containsString;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class BridgeTest {
  private static final String[] POOL = {
    "fit", ".yi", ".vi", ".level", ".intercept", ".method", ".solver", "DL", "exact"
  };

  private static String textAfter(String[] words, double... numbers) {
    Bridge.call(words, numbers);
    return String.join("|", Bridge.text());
  }

  /** Other types, overloads and void methods do not work under both Renjin and rJava. */
  @Test
  void itsMethodsUseTypesThatCrossInBothInterpreters() {
    List<String> methods =
        Arrays.stream(Bridge.class.getDeclaredMethods())
            .filter(method -> Modifier.isPublic(method.getModifiers()))
            .map(Method::toString)
            .toList();
    assertThat(
        methods,
        containsInAnyOrder(
            "public static java.lang.String[] org.khpool.bridge.Bridge.text()",
            "public static double[] org.khpool.bridge.Bridge.call(java.lang.String[],double[])"));
  }

  @Test
  void badInputComesBackAsAnErrorField() {
    double[] reply = Bridge.call(POOL, new double[] {4, 2, 2, 1, 1, 0.1, 0.2, 1, -1, 0.95, 1});
    assertEquals("error.studies|error|`vi` is negative", String.join("|", Bridge.text()));
    assertEquals(2, reply[reply.length - 1]);
  }

  @Test
  void aParcelServesOneRequestOnly() {
    double[] numbers = {4, 2, -2, 1, 1, 0.1, 0.2, 0.95, 1};
    Bridge.call(new String[] {"deposit", ".vi"}, new double[] {1, -1});
    assertThat(textAfter(POOL, numbers), containsString("`vi` is negative"));
    assertThat(textAfter(POOL, numbers), containsString("fault in khpool"));
  }

  @Test
  void aBrokenRequestThrowsNothingAndNamesItsCause() {
    assertThat(
        textAfter(new String[] {"fit"}),
        allOf(
            containsString("fault in khpool"),
            containsString("ArrayIndexOutOfBoundsException"),
            containsString("Request.java")));
  }
}
