package org.khpool.bridge;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Long vectors, which cross in calls of their own so that R need not copy them into or out of a
 * packed array. R deposits them before a request and collects them after a reply, by their position
 * in it. They are kept by thread, since one JVM may run several Renjin sessions.
 */
final class Parcels {
  /** Stands for the length of a vector that crosses as a parcel. */
  static final int MARK = -1;

  /** Below this length, another call costs more than the copying that it saves. */
  static final int SHORTEST = 10_000;

  private static final ThreadLocal<Map<Integer, double[]>> WAITING =
      ThreadLocal.withInitial(HashMap::new);

  private Parcels() {}

  static void deposit(int position, double[] values) {
    WAITING.get().put(position, values);
  }

  static double[] collect(int position) {
    return Objects.requireNonNull(WAITING.get().remove(position));
  }

  /** Takes every parcel, and so also any that an interrupted call left behind. */
  static Map<Integer, double[]> collectAll() {
    Map<Integer, double[]> waiting = WAITING.get();
    if (waiting.isEmpty()) {
      return Map.of();
    }
    WAITING.remove();
    return waiting;
  }
}
