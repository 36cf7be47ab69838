# Runs a long operation so that R can be interrupted, and can show how far it is.
engine_job <- function(words, vectors, studies = NULL, progress = NULL) {
  if (is.null(progress)) {
    progress <- new_progress()
    on.exit(progress$close())
  }
  threads <- check_count(getOption("khpool.threads", 0), "options(khpool.threads)", least = 0)
  job <- list(engine(c(words, ""), c(list(min(threads, 1024)), vectors))$job)
  on.exit(engine(c("cancel", ""), job), add = TRUE)
  repeat {
    reply <- engine(c("await", ""), job, studies)
    if (is.null(reply[["progress"]])) {
      return(reply)
    }
    progress$show(reply$progress)
    Sys.sleep(0.001) # R looks for an interrupt here.
  }
}

new_progress <- function(visible = interactive()) {
  started <- proc.time()[[3]]
  shown <- FALSE
  list(
    show = function(share) {
      if (visible && proc.time()[[3]] - started > 1) {
        shown <<- TRUE
        message(sprintf("\rkhpool: %3.0f%% done", floor(100 * share)), appendLF = FALSE)
      }
    },
    close = function() if (shown) message("\r", strrep(" ", 20), "\r", appendLF = FALSE)
  )
}
