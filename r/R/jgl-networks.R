# The JGL package's descriptions of a list of precision matrices.
# nolint start: object_name_linter.

# JGL's degrees and edge lists leave out entries up to this size.
negligible <- 1e-5

links <- function(values, above = 0) {
  linked <- abs(values) > above
  diag(linked) <- FALSE
  linked
}

as_igraph <- function(linked) {
  if (!requireNamespace("igraph", quietly = TRUE)) refuse("this needs the igraph package")
  igraph::graph_from_adjacency_matrix(linked + 0, mode = "upper")
}

net.degree <- function(theta) {
  lapply(unname(theta), function(values) rowSums(links(values, negligible)))
}

net.edges <- function(theta) {
  lapply(unname(theta), function(values) igraph::E(as_igraph(links(values, negligible))))
}

net.hubs <- function(theta, nhubs = 10) {
  lapply(net.degree(theta), function(degree) degree[order(-degree)[seq_len(nhubs)]])
}

net.neighbors <- function(theta, index) {
  lapply(unname(theta), function(values) rownames(values)[links(values)[index, ]])
}

subnetworks <- function(theta) {
  lapply(unname(theta), function(values) {
    linked <- links(values)
    # Each variable takes the smallest number among its neighbours, until all of a component have the same.
    component <- seq_len(nrow(values))
    repeat {
      smallest <- vapply(seq_along(component), function(i) min(component[i], component[linked[, i]]), 0L)
      if (identical(smallest, component)) break
      component <- smallest
    }
    unname(Filter(function(members) length(members) > 1, split(as.character(colnames(values)), component)))
  })
}

print.jgl <- function(x, ...) {
  linked <- lapply(x$theta, links)
  cat(sum(x$connected), "of", length(x$connected), "variables are connected;")
  cat("", sum(Reduce(`&`, linked)) / 2, "edges are in every class.\n")
  print(data.frame(
    class = seq_along(linked), subnetworks = lengths(subnetworks(x$theta)), edges = vapply(linked, sum, 0) / 2,
    off_diagonal_l1 = mapply(function(values, own) sum(abs(values[own])), x$theta, linked)
  ), row.names = FALSE)
  invisible(x)
}

plot.jgl <- function(x, ...) {
  linked <- lapply(x$theta, links, negligible)
  graph <- as_igraph(Reduce(`|`, linked))
  ends <- igraph::as_edgelist(graph, names = FALSE)
  holders <- do.call(paste, lapply(linked, function(own) own[ends]))
  kinds <- sort(unique(holders), decreasing = TRUE)
  colours <- grDevices::hcl.colors(max(length(kinds), 1), "Dark 3")[match(holders, kinds)]
  looks <- utils::modifyList(list(edge.color = colours, vertex.size = 2, vertex.label = NA), list(...))
  do.call(graphics::plot, c(list(graph), looks))
  invisible(x)
}

# nolint end
