\name{net.degree}
\alias{net.degree}
\alias{net.edges}
\alias{net.hubs}
\alias{net.neighbors}
\alias{subnetworks}
\alias{print.jgl}
\alias{plot.jgl}
\title{Describe Networks, as the JGL Package Does}
\description{
Each variable's degree, the edges, the variables of highest degree, one variable's neighbours, and the connected
components. \code{net.edges} and \code{plot} need the \pkg{igraph} package.
}
\usage{
net.degree(theta)
net.edges(theta)
net.hubs(theta, nhubs = 10)
net.neighbors(theta, index)
subnetworks(theta)
\method{print}{jgl}(x, ...)
\method{plot}{jgl}(x, ...)
}
\arguments{
\item{theta}{a list of precision matrices.}
\item{nhubs}{how many variables to list.}
\item{index}{a variable's position or name.}
\item{x}{a result of \code{\link{JGL}}.}
\item{\dots}{passed on to \pkg{igraph}'s \code{plot}, in which edges that the same classes have share a colour.}
}
\value{A list with an element for each class. The two methods return \code{x}, invisibly.}
\examples{
Y <- split.data.frame(scale(iris[1:4]), iris$Species)
theta <- JGL(Y, "group", lambda1 = 0.05, lambda2 = 0.05)$theta
net.hubs(theta, nhubs = 2)
subnetworks(theta)
}
