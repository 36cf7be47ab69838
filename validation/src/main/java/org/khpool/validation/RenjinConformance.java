package org.khpool.validation;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.script.ScriptEngine;
import javax.script.ScriptEngineManager;
import javax.script.ScriptException;

/**
 * Runs the conformance script in Renjin. It is launched as a source file, so that the class path
 * holds only what an application would have: Renjin and the khpool-renjin jar.
 */
final class RenjinConformance {
  private RenjinConformance() {}

  /** Takes the project's root directory. */
  public static void main(String[] args) throws IOException {
    ScriptEngine engine = new ScriptEngineManager().getEngineByName("Renjin");
    if (engine == null) {
      System.err.println("khpool: there is no Renjin script engine on the class path.");
      System.exit(2);
      return;
    }
    try {
      engine.put("root", args[0]);
      engine.eval(Files.readString(Path.of(args[0], "validation", "renjin", "conformance.R")));
    } catch (ScriptException | RuntimeException e) {
      System.err.println("khpool: the conformance script failed in Renjin: " + e.getMessage());
      System.exit(1);
    }
  }
}
