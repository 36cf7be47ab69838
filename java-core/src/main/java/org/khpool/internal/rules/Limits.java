package org.khpool.internal.rules;

/** The largest inputs that the engine takes. */
public final class Limits {
  /** The most studies in one fit. */
  public static final int MOST_STUDIES = 2_000_000;

  /** The most coefficients in one fit. */
  public static final int MOST_COEFFICIENTS = 500;

  /** In numbers per model matrix: fits hold a few such matrices, and must fit in a 512 MB heap. */
  public static final long LARGEST_MATRIX = 4_000_000;

  /** The most studies whose result is reproduced or audited, which takes hundreds of fits. */
  public static final int MOST_STUDIES_TO_REPRODUCE = 10_000;

  private Limits() {}
}
