//! The view of the Data screen.
