\name{fit}
\alias{cmggm}
\alias{fit}
\alias{sweep}
\alias{stability}
\alias{infer}
\title{Estimate and Compare Related Networks}
\description{
\code{fit} estimates one sparse precision matrix for each class, at one pair of penalties.
\code{sweep} chooses the penalties on a grid, and fits all rows at the best pair.
\code{stability} fits all rows, and measures how often subsamples of them select each edge.
\code{infer} tests which edges each class has, and which differ between the classes; it needs no penalties.
}
\usage{
fit(data, group = NULL, ..., mu1 = NULL, mu2 = NULL, sparse = FALSE,
    progress = interactive())
sweep(data, group = NULL, ..., mu1 = NULL, mu2 = NULL, sparse = FALSE,
      progress = interactive())
stability(data, group = NULL, ..., mu1 = NULL, mu2 = NULL, sparse = FALSE,
          progress = interactive())
infer(data, group = NULL, ..., fdr = NULL, permutations = NULL, sparse = FALSE,
      progress = interactive())
}
\arguments{
\item{data}{a data frame or a matrix with a row for each sample; a list of these or a three-dimensional array,
  with one for each class; or the paths of files. With \code{covariance = TRUE} and \code{samples}, they hold
  covariance matrices.}
\item{group}{the name of the column of classes, or a label for each row.}
\item{\dots}{any other flag of the subcommand of the same name, with underscores for hyphens. See below.}
\item{mu1}{the penalty on each edge, in the units of the covariances. By default it comes from the data's scale.
  \code{sweep} takes several values, or a logarithmic range \code{"FROM:TO:COUNT"}.}
\item{mu2}{the penalty that draws the classes together, given likewise. 0 fits them separately.}
\item{fdr}{the share of the reported differences that may be false; 0.1 by default.}
\item{permutations}{how often the labels are permuted.}
\item{sparse}{whether the result's matrices are sparse ones of the \pkg{Matrix} package.}
\item{progress}{whether work that takes over a second shows a line of progress.}
}
\section{Further arguments}{
These are the common ones. The error for an unknown argument lists them all.
\describe{
\item{Data}{\code{columns}, \code{exclude}, \code{transform} (such as \code{"standardize"} or
  \code{"nonparanormal"}), \code{correlation}, \code{adjust}, \code{missing} (\code{"drop-rows"},
  \code{"pairwise"} or \code{"error"}), \code{period}, \code{variables = "union"}
  (what a class does not measure is then \code{NA}), and \code{annotate}, a label for each variable as a
  named vector.}
\item{Model}{\code{penalty} (\code{"clustered"}, \code{"group"} or \code{"sequential"}), \code{weights},
  \code{latent}, \code{refit}, \code{fuse_diagonal}, \code{penalize_diagonal}, and \code{pair_factors}, a data frame with the columns
  \code{row}, \code{col} and \code{factor}.}
\item{Solver}{\code{solver}, \code{tol}, \code{max_iter}, \code{time_limit} and \code{threads}.}
\item{\code{sweep}}{\code{criterion} (\code{"cv"}, \code{"ebic"}, \code{"bic"} or \code{"aic"}), \code{gamma},
  \code{folds}, \code{seed}, \code{extend} and \code{refine}.}
\item{\code{stability}}{\code{subsamples}, \code{fraction} and \code{seed}.}
\item{\code{infer}}{\code{unit} for repeated measures, \code{block} for a time series, and \code{seed}.}
\item{\code{session}}{a file that work is saved to as it finishes. After an interruption, the same call carries
  on from it.}
}
Random draws depend on \code{seed} alone, not on \code{set.seed}.
}
\details{
Attaching the package masks \code{\link[base]{sweep}}. A call that gives \code{STATS}, by name or by position,
is passed on to that function.

Errors have the class \code{cmggm_error}. Warnings have the class \code{cmggm_warning}, and one of
\code{cmggm_data_warning}, \code{cmggm_convergence_warning} and \code{cmggm_choice_warning}.
}
\value{
A list of class \code{cmggm}, which holds none of the data.
\item{precision}{the estimate: a matrix for each class. \code{infer} has none.}
\item{partial_correlation}{the networks, with zeros on the diagonals, as \pkg{qgraph} and \pkg{igraph} take them.}
\item{edges}{a data frame with a row for each edge in each class that has it.}
\item{objective, mu1, mu2}{the penalised loss, and the penalties that were given, suggested or chosen.}
\item{factors}{with \code{latent}: the loadings of the hidden factors, as a data frame.}
\item{status}{\code{"converged"}, or why the work ended without its certificate.}
\item{classes, variables}{their names.}
\item{notes}{what was read, and which columns were set aside as text, dates or identifiers.}
\item{summary}{all that the command line prints with \code{--json}.}
\item{cells}{from \code{sweep}: a row for each pair of penalties. A lower \code{score} is better.}
\item{frequency, frequencies}{from \code{stability}: the share of the subsamples that have each edge, as matrices
  and as a data frame.}
\item{global_p, differences, nodes}{from \code{infer}: the p-value of the hypothesis that all classes have one
  network, the pairs that differ, and each variable's centralities.}
}
\seealso{\code{\link{plot.cmggm}}, \code{\link{JGL}}}
\examples{
flowers <- fit(iris, group = "Species", transform = "standardize", mu1 = 0.2, mu2 = 0.05)
flowers
flowers$partial_correlation$setosa

cars <- split(mtcars[c("mpg", "hp", "wt", "qsec")], mtcars$am)
stability(cars, transform = "standardize", subsamples = 10)$frequency

sweep(iris, "Species", transform = "standardize", mu1 = c(0.002, 0.02, 0.5), mu2 = 0.02)$mu1
infer(iris, "Species", permutations = 99)$differences
}
