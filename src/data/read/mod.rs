//! From a file's bytes to tables of numbers.

mod arrays;
mod closing;
mod columns;
mod content;
mod corpus;
mod date;
mod delimited;
mod document;
mod encoding;
mod frame;
mod grid;
mod header;
mod merged;
mod number;
mod reading;
mod selection;
mod shape;
mod sheet;
mod table;
mod timeline;
mod titles;
mod variables;
mod workbook;

pub use columns::{Role, Survey};
pub use content::Content;
pub use corpus::Corpus;
pub use date::period_label;
pub use document::Document;
pub use frame::Frame;
pub use grid::Grid;
pub use number::{Value, is_missing_label, parse_cell};
pub use reading::Reading;
pub use selection::choose_columns;
pub use sheet::Sheet;
pub use table::{Table, take_columns};
