//! The view of the Graphs screen.
