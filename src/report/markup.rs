//! Names inside XML and HTML.

use crate::text::printable;

/// Safe between tags and inside quoted attributes. XML cannot hold control characters even as references, so they
/// are spelled out.
pub fn escaped(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}
