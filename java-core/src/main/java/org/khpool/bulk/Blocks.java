package org.khpool.bulk;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ForkJoinTask;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.core.source64.XoRoShiRo128PlusPlus;

/**
 * Spreads numbered tasks over the current fork-join pool. The blocks depend on the number of tasks
 * alone, so sums over them come out the same with any number of threads.
 */
final class Blocks {
  private static final int MOST_BLOCKS = 512;

  private Blocks() {}

  /** Runs each block's tasks, in order, into a fresh accumulator, and returns those in order. */
  static <A> List<A> accumulate(
      int tasks, Progress progress, Supplier<A> fresh, ObjIntConsumer<A> task) {
    int blocks = Math.min(tasks, MOST_BLOCKS);
    // A parallel stream would make only four shares for each thread, which leaves threads idle.
    List<ForkJoinTask<A>> runs = new ArrayList<>(blocks);
    for (int block = 0; block < blocks; block++) {
      int start = (int) ((long) tasks * block / blocks);
      int end = (int) ((long) tasks * (block + 1) / blocks);
      runs.add(
          ForkJoinTask.adapt(
              () -> {
                A accumulator = fresh.get();
                for (int i = start; i < end; i++) {
                  progress.step(tasks);
                  task.accept(accumulator, i);
                }
                return accumulator;
              }));
    }
    return ForkJoinTask.invokeAll(runs).stream().map(ForkJoinTask::join).toList();
  }

  /** Runs every task. */
  static void forEach(int tasks, Progress progress, IntConsumer task) {
    var unused = accumulate(tasks, progress, () -> task, IntConsumer::accept);
  }

  /** Returns every task's result, in order. */
  static <R> List<R> map(int tasks, Progress progress, IntFunction<R> task) {
    List<List<R>> blocks =
        accumulate(tasks, progress, ArrayList::new, (block, i) -> block.add(task.apply(i)));
    List<R> results = new ArrayList<>(tasks);
    blocks.forEach(results::addAll);
    return Collections.unmodifiableList(results);
  }

  /** Returns the random numbers of one task, which no other task or seed shares. */
  static UniformRandomProvider random(long seed, int task) {
    SplitMix64 mixer = new SplitMix64(new SplitMix64(seed).nextLong() + task);
    return new XoRoShiRo128PlusPlus(mixer.nextLong(), mixer.nextLong());
  }
}
