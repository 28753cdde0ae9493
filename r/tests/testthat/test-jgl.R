three <- list(rows[1:40, ], rows[41:100, ], rows[101:160, ])

# The objective of Danaher, Wang and Witten, as the JGL package treats the diagonal.
objective <- function(theta, data, penalty, lambda1, lambda2, weights = 1, diagonal = FALSE) {
  counted <- diagonal | !diag(5)
  loss <- function(own, values) sum(own * cov.wt(values, method = "ML")$cov) - log(det(own))
  apart <- if (penalty == "fused") {
    Reduce(`+`, combn(theta, 2, function(two) abs(two[[1]] - two[[2]]), simplify = FALSE))
  } else {
    counted * sqrt(Reduce(`+`, lapply(theta, `^`, 2)))
  }
  sizes <- Reduce(`+`, lapply(theta, abs))
  sum(weights * mapply(loss, theta, data)) + sum(counted * lambda1 * sizes) + sum(lambda2 * apart)
}

# No step of one entry, in one class or in several, lowers the objective.
expect_optimal <- function(theta, ...) {
  steps <- 1e-4 * as.matrix(expand.grid(rep(list(-1:1), length(theta))))
  moved <- function(entry, step) {
    place <- replace(matrix(0, 5, 5), entry, 1)
    objective(Map(function(own, size) own + size * pmax(place, t(place)), theta, step), ...)
  }
  lowest <- function(entry) min(apply(steps, 1, moved, entry = entry))
  entries <- which(upper.tri(diag(5), diag = TRUE))
  testthat::expect_gte(min(vapply(entries, lowest, 0)), objective(theta, ...) - 1e-11)
}

test_that("JGL() minimises the JGL package's objectives", {
  whole <- function(...) JGL(..., return.whole.theta = TRUE)$theta
  expect_optimal(whole(three, "fused", 0.05, 0.01, weights = "sample.size"), three, "fused", 0.05, 0.01, c(2, 3, 3) / 8)
  expect_optimal(whole(classes, "group", 0.1, 0.1, weights = 1:2), classes, "group", 0.1, 0.1, 1:2)
  first <- outer(0:4, 0:4) / 40
  second <- 0.1 - first / 5
  for (penalty in c("fused", "group")) {
    for (diagonal in c(FALSE, TRUE)) {
      theta <- whole(classes, penalty, first, second, penalize.diagonal = diagonal)
      expect_optimal(theta, classes, penalty, first, second, diagonal = diagonal)
    }
  }
})

test_that("the result has JGL's fields", {
  result <- JGL(lapply(classes, unname), lambda1 = 0.4, lambda2 = 0.05)
  expect_s3_class(result, "jgl")
  expect_named(result, c("theta", "theta.unconnected", "connected"))
  expect_identical(result$connected, c(TRUE, TRUE, TRUE, TRUE, FALSE))
  expect_identical(rownames(result$theta[[2]]), paste0("V", 1:4))
  expect_named(result$theta.unconnected[[1]], "V5")
  expect_identical(subnetworks(result$theta)[[1]], list(c("V1", "V2"), c("V3", "V4")))
  expect_identical(net.neighbors(result$theta, 3), list("V4", "V4"))
  expect_equal(net.hubs(result$theta, 2)[[2]], c(V3 = 1, V4 = 1))
  expect_output(print(result), "4 of 5")
  expect_true(all(JGL(classes, lambda1 = 0.4, lambda2 = 0.05, truncate = 9)$theta[[1]][1, -1] == 0))
})

test_that("with three fused classes, all that JGL's screening lets through is connected", {
  three[[1]][, "e"] <- three[[1]][, "e"] + three[[1]][, "c"]
  result <- JGL(three, lambda1 = 0.6, lambda2 = 1)
  expect_true(result$connected[5])
  expect_equal(net.degree(result$theta)[[1]][["e"]], 0)
})

test_that("what cannot be honoured is an error", {
  call <- function(...) JGL(classes, lambda1 = 0.1, lambda2 = 0.1, ...)
  expect_error(call(rho = 2), "`rho`")
  expect_error(call(warm = lapply(classes, cov)), "`warm`")
  expect_error(call(penalty = "ridge"), "`penalty`")
  expect_error(call(screening = "none"), "`screening`")
  expect_error(call(maxiter = 0), "`maxiter`")
  expect_error(JGL(classes, "fused", matrix(1:25, 5), 0.1), "`lambda1`")
  expect_error(JGL(list(rows, replace(rows, 1, NA)), "fused", 0.1, 0.1), "`Y\\[\\[2\\]\\]`")
  expect_warning(call(maxiter = 1), "`maxiter`")
})
