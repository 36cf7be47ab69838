package org.khpool.benchmarks;

import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.khpool.inference.Interval;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.pooling.Solver;
import org.khpool.studies.Studies;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time of one REML fit with its Knapp-Hartung interval. JMH needs everything public. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch"})
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 5, time = 1)
public class EngineBenchmark {
  /** The number of studies. */
  @Param({"10", "1000", "100000"})
  public int k;

  // Fits take turns over several data sets, since the number of iterations depends on the data.
  private final Studies[] plain = new Studies[16];
  private final Studies[] moderated = new Studies[plain.length];
  private int turn;

  /** Draws the data sets. */
  @Setup
  public void draw() {
    Random random = new Random(1);
    for (int i = 0; i < plain.length; i++) {
      double[] vi = random.doubles(k, 0.01, 0.2).toArray();
      double[] yi =
          Arrays.stream(vi).map(v -> random.nextGaussian(0.3, Math.sqrt(v + 0.05))).toArray();
      plain[i] = Studies.of(yi, vi);
      moderated[i] =
          plain[i].withModerators(random.doubles(k).toArray(), random.doubles(k).toArray());
    }
  }

  /** Both solvers, as by default. */
  @Benchmark
  public Interval defaultSolver() {
    return MetaAnalysis.withDefaults().fit(plain[next()]).interval();
  }

  /** The exact solver alone. */
  @Benchmark
  public Interval exactSolver() {
    return MetaAnalysis.withDefaults().with(Solver.EXACT).fit(plain[next()]).interval();
  }

  /** Both solvers, with two moderators. */
  @Benchmark
  public Interval twoModerators() {
    return MetaAnalysis.withDefaults().fit(moderated[next()]).coefficients().get(1).interval();
  }

  private int next() {
    turn = (turn + 1) % plain.length;
    return turn;
  }
}
