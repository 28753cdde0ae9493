\name{JGL}
\alias{JGL}
\alias{screen.fgl}
\alias{screen.ggl}
\title{The Joint Graphical Lasso, as the JGL Package Calls It}
\description{
Takes the arguments of the function of this name in the \pkg{JGL} package, and returns the same fields, so that a
script only changes its \code{library} line.
}
\usage{
JGL(Y, penalty = "fused", lambda1, lambda2, rho = 1, weights = "equal",
    penalize.diagonal = FALSE, maxiter = 500, tol = 1e-5, warm = NULL,
    return.whole.theta = FALSE, screening = "fast", truncate = 1e-5)
screen.fgl(Y, lambda1, lambda2, weights = "equal")
screen.ggl(Y, lambda1, lambda2, weights = "equal")
}
\arguments{
\item{Y}{a list with a matrix of samples by variables for each class. Columns are matched by position.}
\item{penalty}{\code{"fused"} or \code{"group"}.}
\item{lambda1, lambda2}{the penalty on each entry, and the one across the classes: each a number or a symmetric
  matrix.}
\item{rho, warm}{the step and the start of JGL's solver. They do not move the optimum and cannot be honoured, so
  any value but the default is an error.}
\item{weights}{\code{"equal"}, \code{"sample.size"}, or a number for each class.}
\item{penalize.diagonal}{whether the penalties act on the diagonal. The fused penalty's \code{lambda2} always does.}
\item{maxiter}{the most iterations of any block. Reaching it is a warning.}
\item{tol}{the accuracy. The certificate of optimality is brought to a ten-thousandth of it.}
\item{return.whole.theta}{whether \code{theta} has rows for the unconnected variables too.}
\item{screening}{\code{"fast"} or \code{"memory.efficient"}. The solver's screening is both.}
\item{truncate}{smaller entries off the diagonal are set to zero.}
}
\value{
\code{JGL} returns a list of class \code{jgl}. \code{screen.fgl} and \code{screen.ggl} return only its
\code{connected}.
\item{theta}{a precision matrix for each class.}
\item{theta.unconnected}{the diagonal entries of the other variables, unless \code{theta} is whole.}
\item{connected}{for each variable, whether screening leaves it joined to another.}
}
\references{
Danaher, Wang and Witten, \emph{The joint graphical lasso for inverse covariance estimation across multiple
classes}.
}
\seealso{\code{\link{net.degree}}, \code{\link{fit}}}
\examples{
Y <- split.data.frame(scale(iris[1:4]), iris$Species)
result <- JGL(Y, penalty = "fused", lambda1 = 0.05, lambda2 = 0.02)
result
result$theta[[1]]
}
