package org.khpool.validation.audit;

/** What the file's effects are, and so how results are shown. */
enum Scale {
  AS_IS("as-is", "effects are pooled and shown as they stand"),
  RATIO("ratio", "the file holds ratios; their logarithms are pooled, and results shown as ratios"),
  LOG_RATIO("log-ratio", "the file holds log ratios; results are shown as ratios");

  private final String key;
  private final String description;

  Scale(String key, String description) {
    this.key = key;
    this.description = description;
  }

  /** Returns the name in JSON, which is also that of the flag. */
  String key() {
    return key;
  }

  String description() {
    return description;
  }

  /** Returns a pooled value on the scale that is shown. */
  double shown(double pooled) {
    return this == AS_IS ? pooled : Math.exp(pooled);
  }
}
