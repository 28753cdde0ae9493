\name{save_session}
\alias{save_session}
\alias{read_session}
\alias{export_results}
\alias{result_table}
\title{Exchange Results with the Programs}
\description{
\code{save_session} writes a session that \command{cmggm-tui} opens; one on the same data that is already there
keeps its work. \code{read_session} reads the results in a session, whichever program saved it.
\code{export_results} writes the files of the command line's \code{--out}, and \code{result_table} gives one of
its tables without writing it.
}
\usage{
save_session(x, file)
read_session(file, sparse = FALSE)
export_results(x, folder, formats = NULL)
result_table(x, name)
}
\arguments{
\item{x}{a result of \code{\link{fit}}, \code{sweep}, \code{stability} or \code{infer}.}
\item{file}{the session's path.}
\item{sparse}{as for \code{\link{fit}}.}
\item{folder}{where the files go. It is created if need be.}
\item{formats}{the names that \code{--format} takes, such as \code{"graphml"}, \code{"pdf"} or \code{"all"}.}
\item{name}{the table's file name without \file{.csv}, such as \code{"log"}.}
}
\value{
\code{read_session} returns a result and \code{result_table} a data frame. The others return the paths that they
wrote, invisibly.
}
\examples{
flowers <- fit(iris, group = "Species", transform = "standardize")
file <- save_session(flowers, tempfile(fileext = ".ron"))
read_session(file)$objective
basename(export_results(flowers, tempfile(), "graphml"))
head(result_table(flowers, "precision"))
}
