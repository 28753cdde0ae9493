test_that("fit agrees with the command line", {
  written <- command("fit", "--mu1 0.2 --mu2 0.05 --penalty group --weights 1,2 --penalize-diagonal")
  result <- fit(frame, "state", mu1 = 0.2, mu2 = 0.05, penalty = "group", weights = 1:2, penalize_diagonal = TRUE)
  expect_identical(result$status, "converged")
  expect_equal(result$edges, written("edges"))
  entries <- subset(written("precision"), class == "well")
  expect_equal(result$precision$well[cbind(entries$row, entries$col)], entries$value)
})

test_that("without penalties the estimate is the inverse covariance", {
  result <- fit(classes, mu1 = 0, mu2 = 0, tol = 1e-10)
  expect_equal(result$precision, lapply(classes, function(own) solve(cov(own))), tolerance = 1e-7)
  expect_equal(result$objective, sum(vapply(classes, function(own) 5 + log(det(cov(own))), 0)))
  expect_equal(result$partial_correlation$ill, diag(5) - cov2cor(result$precision$ill))
})

test_that("sweep, stability and infer agree with the command line", {
  cells <- command("sweep", "--mu1 0.001,0.1,2 --mu2 0.05 --criterion bic")("sweep")
  chosen <- sweep(frame, "state", mu1 = c(0.001, 0.1, 2), mu2 = 0.05, criterion = "bic")
  expect_equal(chosen$cells[c("mu1", "score")], cells[c("mu1", "score")], tolerance = 1e-6)
  expect_equal(chosen$mu1, 0.1)

  steady <- stability(classes, mu1 = 0.2, mu2 = 0.05, subsamples = 6, seed = 2)
  expect_equal(steady$frequencies, command("stability", "--mu1 0.2 --mu2 0.05 --subsamples 6 --seed 2")("stability"))
  expect_equal(steady$frequency$ill["b", "a"], 1)

  written <- command("infer", "--permutations 99 --seed 1")
  tested <- infer(frame, "state", permutations = 99, seed = 1)
  expect_equal(tested$edges, written("network"))
  expect_equal(tested$differences, written("differences"))
  expect_lte(tested$global_p, 0.05)
  expect_output(print(summary(tested)), "Clearest differences")
})

test_that("base R's sweep still works", {
  expect_identical(sweep(rows, 2, 1:5), base::sweep(rows, 2, 1:5))
  expect_identical(sweep(x = rows, MARGIN = 2, STATS = 1:5, FUN = "/"), base::sweep(rows, 2, 1:5, "/"))
  expect_identical(sweep(rows, MARGIN = 2, 1:5), base::sweep(rows, 2, 1:5))
})

test_that("results print, plot, and survive saving", {
  result <- fit(classes, mu1 = 0.2, mu2 = 0.05)
  expect_output(print(result), "converged")
  expect_equal(summary(result)$classes$edges, unname(vapply(result$precision, function(own) sum(own != 0) - 5, 0)) / 2)
  expect_output(print(summary(fit(classes, mu1 = 50))), "well +80 +0")

  copy <- unserialize(serialize(result, NULL))
  pdf(drawn <- tempfile())
  plot(copy, dpi = 30)
  dev.off()
  expect_true(any(grepl("/Subtype /Image", readLines(drawn, warn = FALSE), useBytes = TRUE)))
  figure <- save_figure(copy, tempfile(fileext = ".svg"), "heat-maps", class_names = c(ill = "Patients"))
  expect_match(readLines(figure, warn = FALSE), "Patients", all = FALSE)

  session <- save_session(copy, tempfile())
  expect_identical(read_session(session)$precision, result$precision)
  expect_equal(command("export", input = session)("edges"), result_table(copy, "edges"))
  expect_true("network.graphml" %in% basename(export_results(copy, tempfile(), "graphml")))
})

test_that("igraph, qgraph and Matrix take the matrices", {
  result <- fit(classes, mu1 = 0.2, mu2 = 0.05)
  edges <- sum(result$edges$class == "ill")
  skip_if_not_installed("Matrix")
  expect_equal(as.matrix(fit(classes, mu1 = 0.2, mu2 = 0.05, sparse = TRUE)$precision$ill), result$precision$ill)
  skip_if_not_installed("igraph")
  graph <- igraph::graph_from_adjacency_matrix(result$partial_correlation$ill, "undirected", weighted = TRUE)
  expect_equal(igraph::ecount(graph), edges)
  skip_if_not_installed("qgraph")
  expect_length(qgraph::qgraph(result$partial_correlation$ill, DoNotPlot = TRUE)$Edgelist$weight, edges)
})

test_that("hidden factors are a table, and unmeasured variables are NA", {
  written <- command("fit", "--mu1 0.2 --mu2 0.05 --latent 0.1")
  expect_equal(fit(classes, mu1 = 0.2, mu2 = 0.05, latent = 0.1)$factors, written("factors"))
  uneven <- suppressWarnings(fit(list(classes$ill, classes$well[, -2]), variables = "union"))$precision
  expect_false(anyNA(uneven[[1]]))
  expect_identical(unname(is.na(uneven[[2]])), outer(1:5 == 2, 1:5 == 2, `|`))
})
