//! Tests of the whole workbench, without a terminal.
