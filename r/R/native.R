# Calling the library, and waiting for its work.

wait_seconds <- 0.1
quiet_seconds <- 1

# A routine returns its failure, so that the error is raised here and never jumps over Rust's frames.
native <- function(routine, ...) {
  value <- .Call(paste0("wrap__", routine), ..., PACKAGE = "cmggm")
  if (inherits(value, "cmggm_failure")) refuse(unclass(value))
  value
}

refuse <- function(...) {
  stop(errorCondition(paste0(...), class = "cmggm_error"))
}

# Returns the library's answer, after raising its warnings.
run <- function(task, data, options, progress) {
  if (!isTRUE(progress) && !isFALSE(progress)) refuse("`progress` must be TRUE or FALSE")
  job <- native("start_job", task, as_sources(data), as_arguments(options))
  shown <- ""
  on.exit({
    native("cancel_job", job)
    if (nzchar(shown)) message("\r", strrep(" ", nchar(shown)), "\r", appendLF = FALSE)
  })
  quiet_until <- Sys.time() + quiet_seconds
  while (is.null(answer <- native("wait_for_job", job, wait_seconds))) {
    # This is where R looks for Ctrl-C.
    Sys.sleep(0.001)
    if (progress && Sys.time() > quiet_until) {
      shown <- format(native("job_progress", job), width = nchar(shown))
      message("\r", shown, appendLF = FALSE)
    }
  }
  raise_warnings(native("answer_warnings", answer))
  answer
}

raise_warnings <- function(warnings) {
  for (found in warnings) {
    warning(warningCondition(found$text, class = c(paste0("cmggm_", found$topic, "_warning"), "cmggm_warning")))
  }
}

.onLoad <- function(libname, pkgname) {
  native("prepare")
  # OpenBLAS frees its buffers at exit, and a cancelled job may still be in the middle of a step.
  reg.finalizer(topenv(), function(namespace) {
    if (is.loaded("wrap__wait_for_cancelled_jobs", PACKAGE = "cmggm")) native("wait_for_cancelled_jobs")
  }, onexit = TRUE)
}
