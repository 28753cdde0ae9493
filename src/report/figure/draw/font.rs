//! The font that ships, and text measured with it.
//!
//! Arimo has Arial's widths, so an SVG keeps its layout on a computer that has only Arial or Helvetica.

use std::sync::LazyLock;

use ttf_parser::Face;
use unicode_segmentation::UnicodeSegmentation;

use super::paint::{Colour, INK, SOFT};
use crate::text::printable;

pub const FILES: [&[u8]; 2] = [
    include_bytes!("../../../../assets/fonts/Arimo-Regular.ttf"),
    include_bytes!("../../../../assets/fonts/Arimo-Bold.ttf"),
];
pub const FAMILIES: &str = "Arimo, Arial, 'Liberation Sans', Helvetica, sans-serif";
/// Text is measured without kerning. A browser that has none of the families scales its own font to Arimo's widths.
pub const TEXT_STYLE: &str = "font-kerning:none;font-size-adjust:ch-width 0.556";
/// The height of a capital, as a share of the size.
pub const CAP_HEIGHT: f64 = 0.69;

static FACES: LazyLock<[Face<'static>; 2]> =
    LazyLock::new(|| FILES.map(|file| Face::parse(file, 0).expect("the font that ships is whole")));

// Journals ask for 5 to 8 points at the printed size.
pub const HEADING: Type = Type { size: 8.0, bold: true, colour: INK };
pub const TEXT: Type = Type { size: 7.0, bold: false, colour: INK };
pub const SMALL: Type = Type { size: 6.5, bold: false, colour: SOFT };

pub fn covers(character: char) -> bool {
    FACES[0].glyph_index(character).is_some()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Type {
    pub size: f64,
    pub bold: bool,
    pub colour: Colour,
}

impl Type {
    pub const fn sized(self, size: f64) -> Self {
        Self { size, ..self }
    }

    pub const fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub const fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    pub fn line_height(self) -> f64 {
        1.15 * self.size
    }

    /// A character from another font counts as a full square, as Chinese and Japanese ones are.
    pub fn width(self, text: &str) -> f64 {
        let face = &FACES[usize::from(self.bold)];
        let advance = |character| {
            let own = face.glyph_index(character).and_then(|glyph| face.glyph_hor_advance(glyph));
            f64::from(own.unwrap_or(face.units_per_em()))
        };
        printable(text).chars().map(advance).sum::<f64>() * self.size / f64::from(face.units_per_em())
    }

    pub fn widest(self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> f64 {
        texts.into_iter().map(|text| self.width(text.as_ref())).fold(0.0, f64::max)
    }

    /// Cuts the middle out of a text that is too wide, since names tend to differ at their ends.
    pub fn shortened(self, text: &str, width: f64) -> String {
        if self.width(text) <= width + 1e-6 {
            return text.to_owned();
        }
        let room = width - self.width("…");
        let head = &text[..self.bytes_within(text.graphemes(true), 0.62 * room)];
        let tail = self.bytes_within(text.graphemes(true).rev(), room - self.width(head));
        format!("{}…{}", head.trim_end(), text[text.len() - tail..].trim_start())
    }

    fn bytes_within<'a>(self, letters: impl Iterator<Item = &'a str>, mut room: f64) -> usize {
        let fitting = letters.take_while(|letter| {
            room -= self.width(letter);
            room >= 0.0
        });
        fitting.map(str::len).sum()
    }

    /// Breaks after spaces and underscores, and shortens what is still too wide.
    pub fn wrapped(self, text: &str, width: f64, most_lines: usize) -> Vec<String> {
        let mut lines = vec![String::new()];
        for word in text.split_inclusive([' ', '_']) {
            let may_break = lines.len() < most_lines;
            let line = lines.last_mut().expect("there is a first line");
            if may_break && !line.is_empty() && self.width(line) + self.width(word.trim_end()) > width + 1e-6
            {
                lines.push(word.to_owned());
            } else {
                line.push_str(word);
            }
        }
        lines.iter().map(|line| self.shortened(line.trim_end(), width)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_are_those_of_helveticas_tables() {
        // In thousandths: H 722, i 222 and 0 556; in bold, i is 278.
        assert!((TEXT.sized(1000.0).width("Hi0") - 1500.0).abs() < 1.0);
        assert!((HEADING.sized(1000.0).width("Hi0") - 1556.0).abs() < 1.0);
    }

    #[test]
    fn latin_greek_cyrillic_and_subscripts_are_covered() {
        assert!("Łệßμ₁₂ΔЖї⁻⁰−≥…".chars().all(covers));
        assert!(!covers('株'));
    }

    #[test]
    fn long_names_keep_both_ends_within_their_room() {
        let short = TEXT.shortened("satisfaction.with.work.wave12", 50.0);
        assert!(short.starts_with("satis") && short.ends_with("12") && TEXT.width(&short) <= 50.0, "{short}");
        assert_eq!(TEXT.wrapped("Trouble falling asleep", 50.0, 2), ["Trouble falling", "asleep"]);
        assert_eq!(TEXT.shortened("name", 0.0), "…");
    }
}
