\name{plot.cmggm}
\alias{plot.cmggm}
\alias{print.cmggm}
\alias{summary.cmggm}
\alias{print.summary.cmggm}
\alias{save_figure}
\title{Show a Result}
\description{
\code{print} gives the lines that the command line prints, and \code{summary} adds each class's totals and the
leading edges or differences. \code{plot} draws one of the report's figures as an image. \code{save_figure} writes
it as a file, in which SVG and PDF keep its lines and text.
}
\usage{
\method{print}{cmggm}(x, ...)
\method{summary}{cmggm}(object, ...)
\method{print}{summary.cmggm}(x, digits = 3, ...)
\method{plot}{cmggm}(x, kind = "networks", ...)
save_figure(x, file, kind = "networks", ...)
}
\arguments{
\item{x, object}{a result of \code{\link{fit}}, \code{sweep}, \code{stability} or \code{infer}, or its summary.}
\item{digits}{the significant digits to print.}
\item{kind}{\code{"networks"}, \code{"differences"}, \code{"forest"}, \code{"heat-maps"}, \code{"centralities"},
  \code{"annotation"}, \code{"sweep"} or \code{"convergence"}.}
\item{file}{a path that ends in \file{.svg}, \file{.png} or \file{.pdf}.}
\item{\dots}{for figures: \code{title}, \code{figure_size} in millimetres, \code{dpi}, \code{figure_seed},
  \code{figure_variables}, \code{class_order}, \code{class_names} as a named vector, and \code{compare}, which
  names two classes.}
}
\value{
\code{summary} returns a list with the data frame \code{classes}. \code{save_figure} returns \code{file}, and the
others \code{x}, invisibly.
}
\examples{
flowers <- fit(iris, group = "Species", transform = "standardize")
summary(flowers)
plot(flowers, dpi = 72)
save_figure(flowers, tempfile(fileext = ".pdf"), "heat-maps", title = "Irises")
}
