test_that("endless work shows progress and stops at Ctrl-C", {
  shown <- ""
  press <- function(line) {
    shown <<- paste(shown, conditionMessage(line))
    if (grepl("subsamples", conditionMessage(line))) tools::pskill(Sys.getpid(), tools::SIGINT)
    invokeRestart("muffleMessage")
  }
  ending <- tryCatch(
    withCallingHandlers(stability(classes, subsamples = 1e5, progress = TRUE), message = press),
    interrupt = function(condition) "interrupted"
  )
  expect_identical(ending, "interrupted")
  expect_match(shown, "of 100,?000 subsamples")
  expect_identical(fit(classes)$status, "converged")
})

test_that("a fork can solve after its parent has, beside R's own BLAS", {
  solve_it <- function(...) crossprod(fit(classes, threads = 2)$precision$ill)
  expected <- solve_it()
  expect_identical(parallel::mclapply(1:2, solve_it, mc.cores = 2), list(expected, expected))
})

test_that("R's random numbers are left alone", {
  before <- .Random.seed
  stability(classes, subsamples = 2)
  expect_identical(.Random.seed, before)
})
