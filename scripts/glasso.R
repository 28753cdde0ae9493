# Called by peers.py. Reads and writes a square matrix of raw doubles, and prints the seconds spent in glasso().
library(glasso)

arguments <- commandArgs(trailingOnly = TRUE)
size <- as.integer(arguments[3])
covariance <- matrix(readBin(arguments[1], "double", size * size), size)
seconds <- system.time(
  fit <- glasso(covariance,
    rho = as.numeric(arguments[4]), thr = as.numeric(arguments[5]),
    penalize.diagonal = as.logical(arguments[6])
  )
)[["elapsed"]]
writeBin(as.vector(fit$wi), arguments[2])
cat(seconds)
