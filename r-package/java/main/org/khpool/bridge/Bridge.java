package org.khpool.bridge;

import org.khpool.studies.InputException;

/**
 * The one entry point for R, the same under rJava and Renjin. It is no API: its protocol changes
 * with the R code beside it.
 *
 * <p>Only {@code String[]} and {@code double[]} cross reliably under both interpreters, and
 * exceptions do not. So there is one method, without overloads, that never throws.
 */
public final class Bridge {
  private Bridge() {}

  /**
   * Runs an operation. "deposit" and "collect" instead move one of the {@link Parcels}, unpacked.
   *
   * @param words the operation's name, then its text arguments
   * @param numbers its numeric arguments, packed as {@link Request} describes
   * @return its result or its error, packed as {@link Reply} describes
   */
  public static double[] call(String[] words, double[] numbers) {
    try {
      return switch (words[0]) {
        case "deposit" -> {
          Parcels.deposit(Integer.parseInt(words[1]), numbers);
          yield new Reply().flag("deposited", true).pack();
        }
        case "collect" -> Parcels.collect(Integer.parseInt(words[1]));
        default -> dispatch(new Request(words, numbers)).pack();
      };
    } catch (InputException e) {
      return new Reply().error(e.reason(), e.studies()).pack();
    } catch (OutOfMemoryError e) {
      return new Reply()
          .error(
              "The engine ran out of memory. In a new session, set options(java.parameters ="
                  + " \"-Xmx4g\") before the first fit")
          .pack();
    } catch (RuntimeException | StackOverflowError e) {
      return new Reply()
          .error("The engine failed on this input, which is a fault in khpool. Please report it")
          .pack();
    }
  }

  private static Reply dispatch(Request request) {
    String operation = request.word();
    return switch (operation) {
      case "fit" -> Fits.describe(request.fit());
      case "predict" -> Fits.predict(request);
      case "studywise" -> Fits.studywise(request.fit());
      case "likelihood" -> Fits.likelihood(request.fit());
      case "compare" -> FollowUps.compare(request.fit());
      case "profile" -> FollowUps.profile(request.fit());
      case "subgroups" -> FollowUps.subgroups(request);
      case "egger" -> FollowUps.egger(request.fit());
      case "candidates" -> Reproductions.candidates(request);
      case "reproduce" -> Reproductions.compare(request);
      case "effects" -> EffectSizes.compute(request);
      case "batch" -> Jobs.start(request, Bulk::batch);
      case "leave1out" -> Jobs.start(request, Bulk::leaveOneOut);
      case "cumulative" -> Jobs.start(request, Bulk::cumulative);
      case "simulate" -> Jobs.start(request, Bulk::simulate);
      case "permute" -> Jobs.start(request, Bulk::permute);
      case "bayes" -> Jobs.start(request, (in, progress) -> Posteriors.summaries(in));
      case "densities" -> Jobs.start(request, (in, progress) -> Posteriors.densities(in));
      case "heap" -> new Reply().put("bytes", (double) Runtime.getRuntime().maxMemory());
      case "await" -> Jobs.await(request.integer());
      case "cancel" -> Jobs.cancel(request.integer());
      default -> throw new IllegalArgumentException(operation);
    };
  }
}
