# Results are plain lists, so saveRDS() keeps them whole. The session's text in them serves figures and exports.

as_result <- function(answer, sparse) {
  about <- native("describe_answer", answer)
  matrices <- function(quantity) as_matrices(answer, quantity, about, sparse)
  table <- function(name) list2DF(native("answer_table", answer, name))
  summary <- about$summary
  fields <- if (about$task == "infer") {
    list(
      global_p = c(summary$inference$global_p, NA_real_)[1], partial_correlation = matrices("partial_correlation"),
      edges = table("network"), differences = table("differences"), nodes = table("nodes")
    )
  } else if (about$has_estimate) {
    list(
      precision = matrices("precision"), partial_correlation = matrices("partial_correlation"),
      edges = table("edges"), objective = c(summary$objective, NA_real_)[1], mu1 = summary$mu1, mu2 = summary$mu2
    )
  }
  if (!is.null(summary[["latent"]])) fields$factors <- table("factors")
  own <- switch(about$task,
    sweep = list(cells = table("sweep")),
    stability = list(frequency = matrices("frequency"), frequencies = table("stability"))
  )
  common <- list(status = summary$status, classes = about$classes, variables = about$variables, summary = summary)
  common$notes <- about$notes
  # An environment, so that str() does not print it.
  stored <- list2env(about[c("overview", "session")], parent = emptyenv())
  structure(c(fields, own, common), class = c(paste0("cmggm_", about$task), "cmggm"), stored = stored)
}

as_matrices <- function(answer, quantity, about, sparse) {
  entries <- native("answer_entries", answer, quantity)
  lacking <- native("answer_entries", answer, "unmeasured")
  size <- length(about$variables)
  names <- list(about$variables, about$variables)
  of_class <- function(k) {
    own <- which(entries$class == k - 1L)
    rows <- entries$row[own] + 1L
    cols <- entries$col[own] + 1L
    if (sparse) {
      return(Matrix::sparseMatrix(rows, cols, x = entries$value[own], dims = c(size, size), dimnames = names))
    }
    values <- matrix(0, size, size, dimnames = names)
    values[cbind(rows, cols)] <- entries$value[own]
    absent <- lacking$row[lacking$class == k - 1L] + 1L
    values[absent, ] <- values[, absent] <- NA
    values
  }
  stats::setNames(lapply(seq_along(about$classes), of_class), about$classes)
}

check_sparse <- function(sparse) {
  if (!isTRUE(sparse) && !isFALSE(sparse)) refuse("`sparse` must be TRUE or FALSE")
  if (sparse && !requireNamespace("Matrix", quietly = TRUE)) refuse("`sparse = TRUE` needs the Matrix package")
}

answer_of <- function(x) {
  if (!inherits(x, "cmggm")) refuse("`x` must be the result of fit(), sweep(), stability() or infer()")
  native("answer_from_text", attr(x, "stored")$session)
}

one_text <- function(value, name) {
  if (!is.character(value) || length(value) != 1 || is.na(value)) refuse("`", name, "` must be one string")
  as_text(path.expand(value))
}

print.cmggm <- function(x, ...) {
  cat(trimws(attr(x, "stored")$overview, "right"), "\n", sep = "")
  invisible(x)
}

summary.cmggm <- function(object, ...) {
  edges <- object$edges
  by_class <- split(abs(as.double(edges$partial_correlation)), factor(edges$class, object$classes))
  classes <- data.frame(
    samples = object$summary$samples, edges = lengths(by_class), strength = vapply(by_class, sum, 0),
    row.names = object$classes
  )
  leading <- if (inherits(object, "cmggm_infer")) {
    list(title = "Clearest differences", rows = object$differences[c("row", "col", "range", "p", "q", "which")])
  } else if (!is.null(edges)) {
    list(title = "Strongest edges", rows = edges[order(-abs(edges$partial_correlation)), ])
  }
  leading$rows <- utils::head(leading$rows, 10)
  structure(list(result = object, classes = classes, leading = leading), class = "summary.cmggm")
}

print.summary.cmggm <- function(x, digits = 3, ...) {
  print(x$result)
  cat("\n")
  print(x$classes, digits = digits)
  if (NROW(x$leading$rows) > 0) {
    cat("\n", x$leading$title, ":\n", sep = "")
    print(x$leading$rows, digits = digits, row.names = FALSE)
  }
  invisible(x)
}

plot.cmggm <- function(x, kind = "networks", ...) {
  drawn <- native("answer_pixels", answer_of(x), one_text(kind, "kind"), as_arguments(list(...)))
  raise_warnings(drawn$warnings)
  pixels <- structure(drawn$pixels, dim = c(drawn$height, drawn$width), class = "nativeRaster", channels = 4L)
  margins <- graphics::par(mar = rep(0, 4))
  on.exit(graphics::par(margins))
  graphics::plot.new()
  graphics::plot.window(c(0, drawn$width), c(0, drawn$height), xaxs = "i", yaxs = "i", asp = 1)
  graphics::rasterImage(pixels, 0, 0, drawn$width, drawn$height)
  invisible(x)
}

save_figure <- function(x, file, kind = "networks", ...) {
  format <- tolower(tools::file_ext(one_text(file, "file")))
  drawn <- native("answer_figure", answer_of(x), one_text(kind, "kind"), format, as_arguments(list(...)))
  raise_warnings(drawn$warnings)
  writeBin(drawn$bytes, file)
  invisible(file)
}

save_session <- function(x, file) {
  native("save_answer", answer_of(x), one_text(file, "file"))
  invisible(file)
}

read_session <- function(file, sparse = FALSE) {
  check_sparse(sparse)
  as_result(native("open_answer", one_text(file, "file")), sparse)
}

export_results <- function(x, folder, formats = NULL) {
  written <- native("export_answer", answer_of(x), one_text(folder, "folder"), as_text(formats))
  raise_warnings(written$warnings)
  invisible(written$files)
}

result_table <- function(x, name) {
  list2DF(native("answer_table", answer_of(x), one_text(name, "name")))
}
