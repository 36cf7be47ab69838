package org.khpool.validation;

import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The commands behind {@code ./khpool} that need Java only. */
@Command(name = "khpool")
final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.exit(new CommandLine(new Main()).execute(args));
  }
}
