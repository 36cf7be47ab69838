# As engine(), for a long operation: R can be interrupted, and can show how far it is.
engine_job <- function(.operation, ..., .with = NULL, .studies = NULL, .progress = NULL) {
  if (is.null(.progress)) {
    .progress <- new_progress()
    on.exit(.progress$close())
  }
  job <- engine(.operation, ..., threads = thread_count(), .with = .with)$job
  on.exit(engine("cancel", job = job), add = TRUE)
  repeat {
    reply <- engine("await", job = job, .studies = .studies)
    if (is.null(reply[["progress"]])) {
      return(reply)
    }
    .progress$show(reply$progress)
    Sys.sleep(0.001) # R looks for an interrupt here.
  }
}

engine_job_on <- function(.operation, .model, ..., .with = NULL, .progress = NULL) {
  engine_job(
    .operation, ...,
    .with = c(model_arguments(.model), .with), .studies = .model, .progress = .progress
  )
}

# 0 means all cores. CRAN's checks allow two.
thread_count <- function() {
  threads <- check_count(getOption("khpool.threads", 0), "options(khpool.threads)", least = 0)
  if (is_under_core_limit()) {
    return(if (threads == 1) 1 else 2)
  }
  min(threads, 1024)
}

is_under_core_limit <- function() {
  !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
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
