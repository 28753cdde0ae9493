//! The view of the Sweep screen.
