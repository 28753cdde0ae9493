# The four analyses. Their arguments are the command line's flags, with underscores for hyphens.

fit <- function(data, group = NULL, ..., mu1 = NULL, mu2 = NULL, sparse = FALSE, progress = interactive()) {
  analyse("fit", data, list(group = group, mu1 = mu1, mu2 = mu2, ...), sparse, progress)
}

sweep <- function(data, group = NULL, ..., mu1 = NULL, mu2 = NULL, sparse = FALSE, progress = interactive()) {
  # Attaching the package hides base R's function of this name, and scripts that call that one must still run.
  # Only it takes these names, or a third unnamed argument.
  further <- names(list(...))
  if (any(c("MARGIN", "STATS") %in% further) || ...length() > sum(nzchar(further))) {
    arguments <- c(if (!missing(data)) list(data), if (!is.null(group)) list(group), list(...))
    return(do.call(base::sweep, arguments, quote = TRUE, envir = parent.frame()))
  }
  analyse("sweep", data, list(group = group, mu1 = mu1, mu2 = mu2, ...), sparse, progress)
}

stability <- function(data, group = NULL, ..., mu1 = NULL, mu2 = NULL, sparse = FALSE,
                      progress = interactive()) {
  analyse("stability", data, list(group = group, mu1 = mu1, mu2 = mu2, ...), sparse, progress)
}

infer <- function(data, group = NULL, ..., fdr = NULL, permutations = NULL, sparse = FALSE,
                  progress = interactive()) {
  analyse("infer", data, list(group = group, fdr = fdr, permutations = permutations, ...), sparse, progress)
}

analyse <- function(task, data, options, sparse, progress) {
  check_sparse(sparse)
  as_result(run(task, data, options, progress), sparse)
}

demo_prices <- function() {
  prices <- list2DF(native("demo"))
  prices$date <- as.Date(prices$date)
  prices
}
