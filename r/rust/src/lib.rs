//! The native routines of the R package.
