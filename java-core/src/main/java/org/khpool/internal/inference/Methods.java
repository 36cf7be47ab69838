package org.khpool.internal.inference;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.khpool.inference.Inference;

/** Leads from each {@link Inference} to its method, which so stays out of the public API. */
public final class Methods {
  private static final Map<String, Method> BY_NAME = new ConcurrentHashMap<>();

  private Methods() {}

  /** Called by each constant of {@link Inference} as it is made. */
  public static void register(String name, Method method) {
    BY_NAME.put(name, method);
  }

  /** Returns the method of this constant. */
  public static Method of(Inference inference) {
    return Objects.requireNonNull(BY_NAME.get(inference.name()));
  }
}
