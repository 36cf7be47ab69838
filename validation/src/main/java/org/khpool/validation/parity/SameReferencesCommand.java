package org.khpool.validation.parity;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/**
 * Checks that stored outputs are what a fresh run of the generator gave. They are compared as
 * numbers, since the last digits depend on the machine's linear algebra.
 */
@Command(name = "same-references", hidden = true)
public final class SameReferencesCommand implements Callable<Integer> {
  @Parameters(index = "0")
  Path storedDirectory = Path.of("");

  @Parameters(index = "1")
  Path freshDirectory = Path.of("");

  @Spec CommandSpec spec = CommandSpec.create();

  private SameReferencesCommand() {}

  @Override
  public Integer call() {
    References stored = References.read(storedDirectory);
    References fresh = References.read(freshDirectory);
    List<String> problems = new ArrayList<>(stored.faults());
    problems.addAll(fresh.faults());
    if (labels(stored).equals(labels(fresh))) {
      for (int i = 0; i < stored.cases().size(); i++) {
        problems.addAll(
            Parity.compare(stored.cases().get(i), fresh.cases().get(i).fields()).disagreements());
      }
    } else {
      problems.add("The cases, or those on which metafor fails, are not the same");
    }
    PrintWriter out = spec.commandLine().getOut();
    ValidateCommand.print(
        out, problems.stream().map(p -> p.replace("khpool", "regenerated")).toList());
    out.println(stored.cases().size() + " stored cases, " + problems.size() + " differences");
    return problems.isEmpty() ? 0 : 1;
  }

  private static List<String> labels(References references) {
    return references.cases().stream().map(c -> c.describe() + " " + c.error()).toList();
  }
}
