package org.khpool.bridge;

/**
 * Calls {@link Bridge} for rJava, and is no API either. rJava takes longer to receive a new array
 * than the engine takes to fit, so a short reply is left in one array that R already holds. That
 * saves over a quarter of the crossing and a tenth of a small fit (validation/benchmarks/bridge.R).
 */
public final class Mailbox {
  /** Enough for a fit with a few moderators. R copies all of it each time. */
  private static final int SLOT_LENGTH = 128;

  private static final double[] NOTHING = {};

  private final double[] slot = new double[SLOT_LENGTH];
  private double[] oversized = NOTHING;

  /** Creates an empty mailbox. */
  public Mailbox() {}

  /** Returns the array in which short replies are left. */
  public double[] slot() {
    return slot;
  }

  /** Returns the length of the reply in the slot, or 0 if it waits for {@link #takeOversized}. */
  public int call(String[] words, double[] numbers) {
    double[] reply = Bridge.call(words, numbers);
    if (reply.length > slot.length) {
      oversized = reply;
      return 0;
    }
    System.arraycopy(reply, 0, slot, 0, reply.length);
    return reply.length;
  }

  /** Returns the reply that did not fit in the slot, and forgets it. */
  public double[] takeOversized() {
    double[] reply = oversized;
    oversized = NOTHING;
    return reply;
  }
}
