# The interface of the JGL package, whose names these must keep.
# nolint start: object_name_linter.

JGL <- function(Y, penalty = "fused", lambda1, lambda2, rho = 1, weights = "equal", penalize.diagonal = FALSE,
                maxiter = 500, tol = 1e-5, warm = NULL, return.whole.theta = FALSE, screening = "fast",
                truncate = 1e-5) {
  check_jgl_choices(penalty, rho, warm, screening)
  check_jgl_numbers(list(tol = tol, truncate = truncate, maxiter = maxiter))
  Y <- jgl_matrices(Y)
  size <- ncol(Y[[1]])
  numbered <- sprintf("V%d", seq_len(size))
  names <- if (is.null(colnames(Y[[1]]))) numbered else colnames(Y[[1]])
  # JGL matches columns by position, and lets names repeat.
  keys <- if (anyDuplicated(trimws(names)) || !all(nzchar(trimws(as_text(names))))) numbered else names
  for (k in seq_along(Y)) dimnames(Y[[k]]) <- list(NULL, keys)

  penalize.diagonal <- jgl_switch(penalize.diagonal, "penalize.diagonal")
  diagonal <- list(penalize_diagonal = penalize.diagonal, fuse_diagonal = penalize.diagonal || penalty == "fused")
  options <- c(
    jgl_penalties(lambda1, lambda2, keys, diagonal), diagonal,
    list(
      penalty = if (penalty == "fused") "clustered" else "group", weights = jgl_weights(weights), ddof = 0,
      missing = "error", tol = jgl_tolerance(tol), max_iter = maxiter
    )
  )
  answer <- in_jgl_words(run("fit", unname(Y), options, interactive()))
  theta <- as_matrices(answer, "precision", list(classes = seq_along(Y), variables = names), sparse = FALSE)
  linked <- if (penalty == "fused" && length(Y) > 2) could_be_linked(Y, lambda1, weights) else lapply(theta, links)
  connected <- unname(rowSums(Reduce(`|`, linked)) > 0)
  as_jgl(unname(theta), connected, truncate, jgl_switch(return.whole.theta, "return.whole.theta"))
}

# With three fused classes or more, JGL's screening is not exact, and `theta` has rows for all that it lets through.
could_be_linked <- function(Y, lambda1, weights) {
  rows <- vapply(Y, nrow, 0)
  if (is.character(weights)) weights <- if (weights == "equal") 1 else rows / sum(rows)
  covariances <- Map(function(values, weight) weight * stats::cov(values), Y, weights * (rows - 1) / rows)
  lapply(covariances, links, above = if (length(lambda1) == 1) c(lambda1) else lambda1)
}

as_jgl <- function(theta, connected, truncate, whole) {
  theta <- lapply(theta, function(values) {
    values[abs(values) < truncate & row(values) != col(values)] <- 0
    values
  })
  fields <- if (whole) {
    list(theta = theta, connected = connected)
  } else {
    list(
      theta = lapply(theta, function(values) values[connected, connected, drop = FALSE]),
      theta.unconnected = if (!all(connected)) lapply(theta, function(values) diag(values)[!connected]),
      connected = connected
    )
  }
  structure(fields, class = "jgl")
}

check_jgl_choices <- function(penalty, rho, warm, screening) {
  if (!isTRUE(penalty %in% c("fused", "group"))) refuse("`penalty` must be \"fused\" or \"group\"")
  if (!isTRUE(screening %in% c("fast", "memory.efficient"))) {
    refuse("`screening` must be \"fast\" or \"memory.efficient\"")
  }
  if (!isTRUE(rho == 1)) {
    refuse("`rho` cannot be honoured, as the solver sets its own step; leave it out, and the optimum is the same")
  }
  if (length(warm) > 0) {
    refuse("`warm` cannot be honoured, as the solver picks its own start; leave it out, and the optimum is the same")
  }
}

check_jgl_numbers <- function(numbers) {
  for (name in names(numbers)) {
    value <- numbers[[name]]
    if (!is.numeric(value) || !isTRUE(value >= 0)) refuse("`", name, "` must be one number, not negative")
  }
}

jgl_switch <- function(value, name) {
  if (is.character(value) || !isTRUE(!is.na(value))) refuse("`", name, "` must be TRUE or FALSE")
  as.logical(value)
}

jgl_matrices <- function(Y) {
  if (!is.list(Y) || is.data.frame(Y) || length(Y) == 0) refuse("`Y` must be a list with a matrix for each class")
  Y <- lapply(Y, as.matrix)
  for (k in seq_along(Y)) {
    if (!is.numeric(Y[[k]]) || !all(is.finite(Y[[k]]))) {
      refuse("`Y[[", k, "]]` must hold finite numbers only; cmggm::fit() accepts missing values")
    }
    if (ncol(Y[[k]]) != ncol(Y[[1]])) refuse("`Y[[", k, "]]` must have as many columns as `Y[[1]]`")
  }
  Y
}

jgl_weights <- function(weights) {
  if (identical(weights, "sample.size")) {
    return("sample-size")
  }
  if (!identical(weights, "equal") && !is.numeric(weights)) {
    refuse("`weights` must be \"equal\", \"sample.size\" or a number for each class")
  }
  weights
}

# JGL's tolerance bounds the last step, and ours the certificate. This margin puts each entry well within `tol`.
jgl_tolerance <- function(tol) {
  min(tol, max(tol / 1e4, 1e-11))
}

# A matrix of penalties becomes its median, and a factor for each pair that departs from that.
jgl_penalties <- function(lambda1, lambda2, variables, diagonal) {
  size <- length(variables)
  check_jgl_penalty(lambda1, "lambda1", size)
  check_jgl_penalty(lambda2, "lambda2", size)
  if (length(lambda1) == 1 && length(lambda2) == 1) {
    return(list(mu1 = c(lambda1), mu2 = c(lambda2)))
  }
  typical <- function(lambda) if (any(lambda > 0)) stats::median(lambda[lambda > 0]) else 0
  factors <- function(lambda, on_diagonal) {
    factors <- matrix(if (any(lambda > 0)) lambda / typical(lambda) else 1, size, size)
    diag(factors) <- diag(factors) * on_diagonal
    factors
  }
  first <- factors(lambda1, diagonal$penalize_diagonal)
  second <- factors(lambda2, diagonal$fuse_diagonal)
  pairs <- which(row(first) == col(first) | (upper.tri(first) & (first != 1 | second != 1)), arr.ind = TRUE)
  listed <- data.frame(
    row = variables[pairs[, 1]], col = variables[pairs[, 2]], mu1 = first[pairs], mu2 = second[pairs]
  )
  list(mu1 = typical(lambda1), mu2 = typical(lambda2), pair_factors = listed)
}

check_jgl_penalty <- function(lambda, name, size) {
  if (!is.numeric(lambda) || !all(is.finite(lambda) & lambda >= 0)) {
    refuse("`", name, "` must be finite and not negative")
  }
  if (length(lambda) != 1 && !(identical(dim(lambda), c(size, size)) && all(lambda == t(lambda)))) {
    refuse("`", name, "` must be one number or a symmetric matrix of ", size, " by ", size)
  }
}

# Passes on the errors and warnings of `work` with the names of JGL()'s own arguments.
in_jgl_words <- function(work) {
  reworded <- function(condition) {
    ours <- c("`max_iter`", "`mu1`", "`mu2`", "data[[")
    theirs <- c("`maxiter`", "`lambda1`", "`lambda2`", "Y[[")
    for (k in seq_along(ours)) condition$message <- gsub(ours[k], theirs[k], condition$message, fixed = TRUE)
    if (grepl("`[a-z_]+ = ", condition$message)) {
      condition$message <- paste(condition$message, "(an argument of cmggm::fit())")
    }
    condition
  }
  withCallingHandlers(work,
    cmggm_error = function(condition) stop(reworded(condition)),
    cmggm_warning = function(condition) {
      warning(reworded(condition))
      invokeRestart("muffleWarning")
    }
  )
}

screen.fgl <- function(Y, lambda1, lambda2, weights = "equal") {
  JGL(Y, "fused", lambda1, lambda2, weights = weights)$connected
}

screen.ggl <- function(Y, lambda1, lambda2, weights = "equal") {
  JGL(Y, "group", lambda1, lambda2, weights = weights)$connected
}

# nolint end
