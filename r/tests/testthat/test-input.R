precision <- function(...) {
  lapply(unname(cmggm::fit(..., mu1 = 0.1, mu2 = 0.05)$precision), unname)
}

test_that("every form gives the result of the clean table", {
  clean <- precision(frame, "state")
  expect_identical(precision(classes), clean)
  expect_identical(precision(lapply(unname(classes), unname)), clean)
  expect_identical(precision(lapply(classes, as.data.frame)), clean)
  expect_identical(precision(simplify2array(classes)), clean)
  expect_identical(precision(rows, state), clean)
  expect_identical(precision(rows, rep(1:2, 80)), clean)
  expect_identical(precision(transform(frame, state = factor(state, c("ill", "x", "well"))), "state"), clean)
  expect_identical(precision(transform(frame, a = factor(a)), "state"), clean)
  expect_identical(precision(data.frame(frame, row.names = paste("patient", 1:160)), "state"), clean)
  write.csv(frame, file <- tempfile())
  expect_identical(precision(file, "state"), clean)
  expect_equal(precision(lapply(classes, cov), covariance = TRUE, samples = 80), clean, tolerance = 1e-6)
  expect_identical(precision(array(as.integer(8 * rows), dim(rows)), state), precision(8 * rows, state))
})

test_that("NA and NaN drop their row", {
  without <- function(column, gap) suppressWarnings(precision(`[<-`(frame, 7, column, gap), "state"))
  clean <- precision(frame[-7, ], "state")
  expect_identical(without("b", NA), clean)
  expect_identical(without("b", NaN), clean)
  expect_identical(without("state", NA), clean)
  counts <- array(as.integer(8 * rows), dim(rows))
  expect_identical(suppressWarnings(precision(replace(counts, 7, NA), state)), precision(counts[-7, ], state[-7]))
})

test_that("dates make classes, and names keep their letters", {
  prices <- demo_prices()[1:4]
  names(prices)[2] <- iconv("gr\u00f6\u00dfe", "UTF-8", "latin1")
  by_year <- function() suppressWarnings(fit(prices, period = "year", transform = "log-returns"))
  result <- by_year()
  expect_identical(result$classes, as.character(2003:2007))
  expect_identical(result$variables[1], "gr\u00f6\u00dfe")
  prices$date <- as.POSIXct(format(prices$date), tz = "Asia/Tokyo")
  expect_identical(by_year()$precision, result$precision)
})

test_that("bad input is an error that names the argument", {
  refused <- function(call, words) expect_error(call, words, class = "cmggm_error")
  refused(fit(classes, mu1 = -1), "`mu1`")
  refused(fit(classes, mu2 = NA), "`mu2`")
  refused(fit(classes, lambda1 = 1), "no argument `lambda1`")
  refused(fit(classes, tol = 1e-7, tol = 1e-8), "`tol` is given twice")
  refused(fit(classes, NULL, 0.1), "must be named")
  refused(fit(classes, weights = list(1, 2)), "`weights`")
  refused(fit(frame, "sate"), "`group`")
  refused(fit(rows, 1:3), "`group` has 3 labels")
  refused(fit(list()), "`data` is empty")
  refused(fit(list(rows, letters)), "`data\\[\\[2\\]\\]`")
  refused(fit(replace(rows, 2, Inf)), "row 2.*`drop = \"infinite\"`")
  refused(fit("nowhere.csv"), "nowhere.csv")
  refused(plot(fit(classes), "pie"), "networks")
})

test_that("doubts and no convergence are warnings", {
  expect_warning(fit(frame), "`group = \"state\"`", class = "cmggm_data_warning")
  expect_warning(result <- fit(classes, mu1 = 0.01, max_iter = 1), "`max_iter`", class = "cmggm_convergence_warning")
  expect_identical(result$status, "iteration-limit")
})
