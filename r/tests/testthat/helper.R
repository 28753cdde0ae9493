# Two classes of five variables. Both have the edge c-d, and only the ill have a-b.
set.seed(3)
rows <- matrix(stats::rnorm(800), 160, dimnames = list(NULL, letters[1:5]))
state <- rep(c("ill", "well"), 80)
rows[, "d"] <- rows[, "d"] + rows[, "c"]
rows[, "b"] <- rows[, "b"] + rows[, "a"] * (state == "ill")
rows <- round(8 * rows) / 8
frame <- data.frame(rows, state)
classes <- split.data.frame(rows, state)

# Runs the program that `make test` names on the frame, and returns a reader of the tables that it wrote.
command <- function(subcommand, flags = "", input = NULL) {
  testthat::skip_if(Sys.getenv("CMGGM_PROGRAM") == "", "CMGGM_PROGRAM is not set")
  folder <- tempfile()
  if (is.null(input)) {
    utils::write.csv(frame, input <- tempfile(), row.names = FALSE)
    flags <- c(flags, "--group state")
  }
  words <- c(subcommand, shQuote(input), flags, "--out", shQuote(folder))
  testthat::expect_equal(system2(Sys.getenv("CMGGM_PROGRAM"), words, stdout = FALSE, stderr = FALSE), 0)
  function(name) utils::read.csv(file.path(folder, paste0(name, ".csv")))
}
