package org.khpool.bridge;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.not;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class BridgeTest {
  private static String text(double[] reply) {
    int start = 2 + (int) reply[0];
    StringBuilder text = new StringBuilder();
    for (int i = start; i < start + reply[1]; i++) {
      for (long rest = (long) reply[i]; rest > 0; rest /= 128) {
        text.append((char) (rest % 128));
      }
    }
    return text.toString();
  }

  /** Other types, overloads and void methods do not work under both Renjin and rJava. */
  @Test
  void theOnlyMethodUsesTypesThatCrossInBothInterpreters() {
    List<String> methods =
        Arrays.stream(Bridge.class.getDeclaredMethods())
            .filter(method -> Modifier.isPublic(method.getModifiers()))
            .map(Method::toString)
            .toList();
    assertThat(
        methods,
        contains(
            "public static double[] org.khpool.bridge.Bridge.call(java.lang.String[],double[])"));
  }

  @Test
  void badInputComesBackAsAnErrorField() {
    double[] reply =
        Bridge.call(new String[] {"candidates"}, new double[] {3, 2, 2, 1, 0.1, 0.2, 1, -1, 0.95});
    assertEquals("error.studies\nerror\t`vi` is negative", text(reply));
    assertEquals(2, reply[reply.length - 1]);
  }

  @Test
  void aParcelServesOneRequestOnly() {
    String[] words = {"candidates"};
    double[] numbers = {3, 2, Parcels.MARK, 1, 0.1, 0.2, 0.95};
    Bridge.call(new String[] {"deposit", "2"}, new double[] {1, -1});
    assertThat(text(Bridge.call(words, numbers)), containsString("`vi` is negative"));
    assertThat(text(Bridge.call(words, numbers)), containsString("fault in khpool"));
  }

  @Test
  void aBrokenRequestThrowsNothingAndShowsNoJavaText() {
    assertThat(
        text(Bridge.call(new String[] {"fit"}, new double[0])),
        allOf(containsString("fault in khpool"), not(containsString("Exception"))));
  }
}
