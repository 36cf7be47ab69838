package org.khpool.validation.audit;

/** What a column is read as. */
enum Role {
  STUDY("study", "study name"),
  EFFECT("effect", "effect"),
  VARIANCE("variance", "variance"),
  STANDARD_ERROR("se", "standard error"),
  LOWER("lower", "lower bound"),
  UPPER("upper", "upper bound");

  private final String key;
  private final String description;

  Role(String key, String description) {
    this.key = key;
    this.description = description;
  }

  /** Returns the name in JSON. */
  String key() {
    return key;
  }

  String flag() {
    return "--" + key;
  }

  String description() {
    return description;
  }
}
