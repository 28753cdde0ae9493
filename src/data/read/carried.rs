//! The cells that go along with a row without being variables: its covariates and its unit.

use super::number::{Value, is_missing_label, parse_cell};
use crate::data::spec::Decimal;

#[derive(Clone)]
pub struct Carried {
    pub text: String,
    pub value: Value,
}

impl Carried {
    pub fn new(cell: &str, decimal: Decimal) -> Self {
        Self { text: cell.to_owned(), value: parse_cell(cell, decimal) }
    }

    /// Among labels `None` and a dash may be labels too, as in the class column.
    pub fn is_missing(&self, among_numbers: bool) -> bool {
        is_missing_label(&self.text) || (among_numbers && self.value == Value::Missing)
    }
}
