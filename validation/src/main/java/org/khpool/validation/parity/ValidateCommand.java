package org.khpool.validation.parity;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code ./khpool validate}. */
@Command(
    name = "validate",
    description = {
      "Replays the stored outputs of metafor, R, Stan and JAGS, checks the exact solver against a"
          + " high-precision referee, and writes a report.",
      "Exits with 1 on any disagreement, a missing or damaged file, or no cases."
    })
public final class ValidateCommand implements Callable<Integer> {
  private static final int MOST_PROBLEMS_SHOWN = 10;

  private final Path home = Path.of(System.getProperty("khpool.home", "."), "validation");

  @Option(
      names = "--references",
      paramLabel = "DIR",
      description = "metafor outputs from `./khpool references DIR`, instead of the stored ones.")
  Path references = home.resolve("references/metafor");

  @Option(
      names = "--report",
      paramLabel = "DIR",
      description = "Where to write the HTML and CSV report. Default: validation/target/report.")
  Path report = home.resolve("target/report");

  @Spec CommandSpec spec = CommandSpec.create();

  private ValidateCommand() {}

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    Validation validation = Validation.run(references, home.resolve("references/bayes"));
    out.println(validation.versions());
    validation.parts().forEach(part -> out.println(part.summary()));
    out.println(
        "  Not counted: "
            + validation.stanIsOff().size()
            + " Stan values that JAGS contradicts too.");
    List<String> problems = validation.problems();
    print(out, problems);
    out.println(validation.verdict());
    try {
      Files.createDirectories(report);
      Files.writeString(report.resolve("validation.html"), new HtmlReport(validation).html());
      CsvReport.write(validation, report.resolve("validation.csv"));
    } catch (IOException e) {
      spec.commandLine().getErr().println("khpool: cannot write the report in " + report + ".");
      return 2;
    }
    out.println("Report: " + report.resolve("validation.html") + " and validation.csv");
    return problems.isEmpty() ? 0 : 1;
  }

  static void print(PrintWriter out, List<String> problems) {
    problems.stream()
        .limit(MOST_PROBLEMS_SHOWN)
        .forEach(problem -> out.println("  " + problem.replaceAll("\\p{Cc}", "?")));
    if (problems.size() > MOST_PROBLEMS_SHOWN) {
      out.println("  and " + (problems.size() - MOST_PROBLEMS_SHOWN) + " more");
    }
  }
}
