//! The view of the Blocks screen.
