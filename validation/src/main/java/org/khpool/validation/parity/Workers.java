package org.khpool.validation.parity;

import java.io.Console;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Runs the stages of a validation on all cores, and keeps a line of progress up to date. */
final class Workers implements AutoCloseable {
  private final PrintWriter display;
  private String shown = "";

  Workers(PrintWriter display) {
    this.display = display;
  }

  static Workers silent() {
    return new Workers(new PrintWriter(Writer.nullWriter()));
  }

  /** Shows progress in a terminal only: in a log, the rewritten line would be clutter. */
  @SuppressWarnings("SystemConsoleNull") // Both signs of a terminal are checked.
  static Workers forConsole() {
    Console console = System.console();
    return console != null && isTerminal(console) ? new Workers(console.writer()) : silent();
  }

  /** From Java 22 there may be a console without a terminal, and a method that tells. */
  private static boolean isTerminal(Console console) {
    try {
      return Boolean.TRUE.equals(Console.class.getMethod("isTerminal").invoke(console));
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }

  /**
   * Returns the results in the order of the items. Each core takes the next item when it is free,
   * since a parallel stream would leave neighbouring slow items to one core.
   */
  <T, R> List<R> map(String stage, List<T> items, Function<T, R> work) {
    AtomicReferenceArray<R> results = new AtomicReferenceArray<>(items.size());
    AtomicInteger next = new AtomicInteger();
    AtomicInteger done = new AtomicInteger();
    IntStream.range(0, Runtime.getRuntime().availableProcessors())
        .parallel()
        .forEach(
            core -> {
              for (int i = next.getAndIncrement(); i < items.size(); i = next.getAndIncrement()) {
                results.set(i, work.apply(items.get(i)));
                show(stage, done.incrementAndGet(), items.size());
              }
            });
    return IntStream.range(0, items.size()).mapToObj(results::get).toList();
  }

  void show(String stage, int done, int total) {
    show(stage + ": " + 100L * done / total + "%");
  }

  synchronized void show(String line) {
    if (!line.equals(shown)) {
      display.print("\r" + line + " ".repeat(Math.max(0, shown.length() - line.length())) + "\r");
      display.flush();
      shown = line;
    }
  }

  @Override
  public void close() {
    show("");
  }
}
