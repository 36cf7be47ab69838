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

  static final Map<String, Operation> OPERATIONS =
      Map.ofEntries(
          Map.entry("await", in -> await(in.integer("job"))),
          Map.entry("cancel", in -> cancel(in.integer("job"))));

  private Jobs() {}

  /** Returns an operation that starts this one, on so many "threads" or on all cores if 0. */
  static Operation inBackground(BiFunction<Request, Progress, Reply> operation) {
    return request -> start(request.handOver(), operation);
  }

  private static Reply start(Request request, BiFunction<Request, Progress, Reply> operation) {
    int threads = request.integer("threads");
    ForkJoinPool pool =
        new ForkJoinPool(threads > 0 ? threads : Runtime.getRuntime().availableProcessors());
    Job job = new Job();
    int number = LAST_NUMBER.incrementAndGet();
    RUNNING.put(number, job);
    var unused =
        job.result
            .completeAsync(
                () -> {
                  Reply reply = operation.apply(request, job);
                  request.refuseUnread();
                  return reply;
                },
                pool)
            .whenComplete((reply, failure) -> pool.shutdown());
    return new Reply().put("job", number);
  }

  /** Returns the result if it comes within one turn, and otherwise the share that is done. */
  private static Reply await(int number) {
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
  private static Reply cancel(int number) {
    Job job = RUNNING.remove(number);
    return new Reply().flag("stopped", job != null && job.result.cancel(false));
  }
}
