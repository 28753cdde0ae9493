//! Parts that several screens use.

pub mod cursor;
pub mod form;
pub mod format;
pub mod gauge;
pub mod layout;
pub mod table;
pub mod text;
pub mod text_box;
