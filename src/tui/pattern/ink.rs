//! What a dot of the picture means, as a colour and as a character.

use ratatui::style::Color;

use crate::tui::theme::{Palette, Theme};

/// Magnitudes of a partial correlation at which its colour steps up.
const STRENGTH_STEPS: [f32; 3] = [0.03, 0.1, 0.25];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Diagonal,
    Positive,
    Negative,
    /// In the estimate and in the true network.
    Right,
    /// In the true network alone.
    Missed,
    /// In the estimate alone.
    False,
}

/// An ink and a strength. Of the dots that fall on one place, the strongest shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dot {
    pub ink: Ink,
    pub strength: f32,
}

impl Dot {
    /// A partial correlation, or a difference of two.
    pub fn signed(value: f64) -> Self {
        Self { ink: if value < 0.0 { Ink::Negative } else { Ink::Positive }, strength: value.abs() as f32 }
    }

    /// A dot without a magnitude. Mistakes cover right edges, and any edge covers the diagonal.
    pub fn plain(ink: Ink) -> Self {
        let strength = match ink {
            Ink::Diagonal => -1.0,
            Ink::Missed => 2.0,
            Ink::False => 3.0,
            Ink::Positive | Ink::Negative | Ink::Right => 1.0,
        };
        Self { ink, strength }
    }

    /// One dot for each step of the colour scale, weakest first.
    pub fn scale(ink: Ink) -> impl DoubleEndedIterator<Item = Self> {
        std::iter::once(0.0).chain(STRENGTH_STEPS).map(move |strength| Self { ink, strength })
    }

    fn level(self) -> usize {
        STRENGTH_STEPS.partition_point(|&step| step <= self.strength)
    }

    pub(super) fn stronger(self, other: Self) -> Self {
        if other.strength > self.strength { other } else { self }
    }

    pub fn glyph(self) -> char {
        let strong = self.level() >= 2;
        match self.ink {
            Ink::Diagonal => '\\',
            Ink::Positive if strong => '#',
            Ink::Positive => '+',
            Ink::Negative if strong => '=',
            Ink::Negative => '-',
            Ink::Right => 'o',
            Ink::Missed => 'm',
            Ink::False => 'X',
        }
    }

    pub fn color(self, theme: &Theme) -> Color {
        let strength = (self.level() as f64 + 0.5) / (STRENGTH_STEPS.len() + 1) as f64;
        match self.ink {
            Ink::Diagonal => shade(theme, 240, 249),
            Ink::Positive => theme.signed(strength),
            Ink::Negative => theme.signed(-strength),
            Ink::Right => shade(theme, 251, 240),
            Ink::Missed => theme.series(0),
            Ink::False => theme.series(5),
        }
    }
}

/// An entry of the 256-colour palette, chosen for the terminal's background.
pub(super) fn shade(theme: &Theme, on_dark: u8, on_light: u8) -> Color {
    match theme.palette {
        Palette::Dark => Color::Indexed(on_dark),
        Palette::Light => Color::Indexed(on_light),
        Palette::Mono => Color::Reset,
    }
}

/// Black or white, whichever reads better on an entry of the 256-colour palette.
pub fn text_on(background: Color) -> Color {
    const CUBE_LEVELS: [u32; 6] = [0, 95, 135, 175, 215, 255];
    let brightness = match background {
        Color::Indexed(grey @ 232..) => 8 + 10 * u32::from(grey - 232),
        Color::Indexed(index @ 16..) => {
            let level = |place: u8| CUBE_LEVELS[usize::from((index - 16) / place % 6)];
            (30 * level(36) + 59 * level(6) + 11 * level(1)) / 100
        }
        _ => return Color::Reset,
    };
    Color::Indexed(if brightness > 130 { 16 } else { 231 })
}
