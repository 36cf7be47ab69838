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

  /** The most studies for the inversion interval: each needs a dimension of Sobol's sequence. */
  public static final int MOST_STUDIES_TO_INVERT = 1000;

  /** The most effects in one cluster, whose cost grows with the cube of that number. */
  public static final int LARGEST_CLUSTER = 500;

  /** The most studies for which a comparison simulates the real coverage. */
  public static final int MOST_STUDIES_FOR_COVERAGE = 100;

  /** The most coefficients for which it does. */
  public static final int MOST_COEFFICIENTS_FOR_COVERAGE = 6;

  private Limits() {}
}
