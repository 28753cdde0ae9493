# R's values as the library's tables and options.

# The files that `data` names, or a table for each of its parts.
as_sources <- function(data) {
  if (is.character(data) && is.null(dim(data))) {
    return(as_text(path.expand(data)))
  }
  if (length(dim(data)) == 3) {
    data <- asplit(data, 3)
  } else if (!is.list(data) || is.data.frame(data)) {
    return(list(as_table(data, "data", "data")))
  }
  labels <- if (is.null(names(data))) character(length(data)) else as_text(names(data))
  named <- nzchar(labels)
  origins <- sprintf("data[[%s]]", ifelse(named, encodeString(labels, quote = "\""), seq_along(data)))
  labels[!named] <- which(!named)
  lapply(seq_along(data), function(k) as_table(data[[k]], origins[k], labels[k]))
}

as_table <- function(rows, origin, label) {
  parts <- if (is.data.frame(rows)) frame_parts(rows, origin) else matrix_parts(rows, origin)
  as_names <- function(names) if (is.character(names)) as_text(names)
  list(
    origin = enc2utf8(origin), label = label, columns = parts$columns, names = as_names(parts$names),
    row_names = as_names(parts$row_names), is_matrix = !is.data.frame(rows)
  )
}

frame_parts <- function(rows, origin) {
  as_column <- function(column, name) {
    if ((is.list(column) && !inherits(column, "POSIXlt")) || NCOL(column) != 1 || is.complex(column)) {
      refuse("`", origin, "`, column \"", name, "\": a cell must be one real number, label or date")
    }
    if (is.numeric(column)) as.double(column) else as_text(column)
  }
  list(names = names(rows), columns = Map(as_column, rows, names(rows)), row_names = attr(rows, "row.names"))
}

matrix_parts <- function(rows, origin) {
  if (inherits(rows, c("Matrix", "zoo"))) rows <- as.matrix(rows)
  if (!is.matrix(rows) || !(is.numeric(rows) || is.logical(rows))) {
    refuse("`", origin, "` must be a data frame or a numeric matrix, with a row for each sample")
  }
  if (!is.double(rows)) storage.mode(rows) <- "double"
  list(names = colnames(rows), columns = list(rows), row_names = rownames(rows))
}

# The options that are not NULL, as character vectors, numbers and tables.
as_arguments <- function(options) {
  if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
    refuse("further arguments must be named, as in `transform = \"standardize\"`")
  }
  options <- Filter(Negate(is.null), options)
  Map(as_argument, options, names(options))
}

# Two arguments take a named vector as a mapping.
from_named <- function(value, name) {
  switch(name,
    annotate = data.frame(variable = names(value), label = as_text(value)),
    class_names = paste0(names(value), "=", value),
    value
  )
}

as_argument <- function(value, name) {
  if (is.atomic(value) && !is.null(names(value))) value <- from_named(value, name)
  if (is.data.frame(value)) {
    return(as_table(value, name, name))
  }
  if (!is.atomic(value) || NCOL(value) != 1) refuse("`", name, "` cannot be a ", class(value)[1], "; see ?cmggm::fit")
  if (name %in% path_arguments && is.character(value)) value <- path.expand(value)
  if (is.numeric(value)) as.double(value) else as_text(value)
}

path_arguments <- c("annotate", "pair_factors", "sample_sheet", "session", "truth")

# Empty where a value is missing.
as_text <- function(values) {
  text <- if (inherits(values, "POSIXt")) format(values, "%Y-%m-%d %H:%M:%OS6") else as.character(values)
  text[is.na(values)] <- ""
  text <- enc2utf8(text)
  if (!all(validUTF8(text))) refuse("some text is not valid in its encoding; convert it with iconv()")
  text
}
