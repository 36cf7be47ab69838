package org.khpool.bulk;

/** Watches a long run. It is called from several threads, and may throw to cancel the run. */
@FunctionalInterface
public interface Progress {
  /** Ignores all progress. */
  Progress NONE = total -> {};

  /** Called before each of the {@code total} fits. */
  void step(int total);
}
