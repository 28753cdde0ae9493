\name{demo_prices}
\alias{demo_prices}
\title{Five Years of Stock Prices}
\description{The daily closing prices of 100 stocks of the S&P 500, from 2003 to 2007.}
\usage{demo_prices()}
\value{A data frame with the column \code{date}, then one for each stock.}
\source{The data set \code{stockdata} of the \pkg{huge} package.}
\examples{
fit(demo_prices()[1:9], period = "year", transform = c("log-returns", "nonparanormal"))
}
