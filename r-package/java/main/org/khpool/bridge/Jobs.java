package org.khpool.bridge;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiFunction;
import org.khpool.bulk.Progress;

/**
 * Long operations, run in the background. R cannot be interrupted while it waits for Java, so it
 * waits in short turns, and cancels the job if it leaves early.
 */
final class Jobs {
  private static final long TURN_MILLISECONDS = 200;
  private static final Map<Integer, Job> RUNNING = new ConcurrentHashMap<>();
  private static final AtomicInteger LAST_NUMBER = new AtomicInteger();

  private static final class Job implements Progress {
    final CompletableFuture<Reply> result = new CompletableFuture<>();
    final LongAdder steps = new LongAdder();
    volatile int total;

    @Override
    public void step(int outOf) {
      if (result.isDone()) {
        throw new CancellationException();
      }
      if (total != outOf) {
        total = outOf;
      }
      steps.increment();
    }
  }

  private Jobs() {}

  /** Reads the number of threads, or 0 for all cores, and leaves the rest to the operation. */
  static Reply start(Request request, BiFunction<Request, Progress, Reply> operation) {
    int threads = request.integer();
    ForkJoinPool pool =
        new ForkJoinPool(threads > 0 ? threads : Runtime.getRuntime().availableProcessors());
    Job job = new Job();
    int number = LAST_NUMBER.incrementAndGet();
    RUNNING.put(number, job);
    var unused =
        job.result
            .completeAsync(() -> operation.apply(request, job), pool)
            .whenComplete((reply, failure) -> pool.shutdown());
    return new Reply().put("job", number);
  }

  /** Returns the result if it comes within one turn, and otherwise the share that is done. */
  static Reply await(int number) {
    Job job = Objects.requireNonNull(RUNNING.get(number));
    try {
      return job.result.get(TURN_MILLISECONDS, TimeUnit.MILLISECONDS);
    } catch (TimeoutException stillRunning) {
      return new Reply().put("progress", job.steps.doubleValue() / Math.max(1, job.total));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return new Reply().error("The run was interrupted");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof OutOfMemoryError outOfMemory) {
        throw outOfMemory;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }

  /** Stops the job if it is still running, and forgets it. */
  static Reply cancel(int number) {
    Job job = RUNNING.remove(number);
    return new Reply().flag("stopped", job != null && job.result.cancel(false));
  }
}
