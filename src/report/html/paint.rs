//! Colours, from Okabe and Ito's palette for colour-blind readers.

use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Colour([u8; 3]);

pub const POSITIVE: Colour = Colour([0x00, 0x72, 0xb2]);
pub const NEGATIVE: Colour = Colour([0xd5, 0x5e, 0x00]);
pub const NEUTRAL: Colour = Colour([0x8a, 0x93, 0x9f]);
pub const INK: Colour = Colour([0x1d, 0x24, 0x30]);

/// Later categories share [`NEUTRAL`].
pub const CATEGORIES: [Colour; 11] = [
    POSITIVE,
    Colour([0xe6, 0x9f, 0x00]),
    Colour([0x00, 0x9e, 0x73]),
    Colour([0xcc, 0x79, 0xa7]),
    Colour([0x56, 0xb4, 0xe9]),
    NEGATIVE,
    // The palette ends here; these are dark enough to tell from it.
    Colour([0x33, 0x22, 0x88]),
    Colour([0x99, 0x99, 0x33]),
    Colour([0x88, 0x22, 0x55]),
    Colour([0x11, 0x55, 0x22]),
    Colour([0x66, 0x44, 0x11]),
];

pub fn category(index: usize) -> Colour {
    CATEGORIES.get(index).copied().unwrap_or(NEUTRAL)
}

pub fn of_sign(value: f64) -> Colour {
    if value < 0.0 { NEGATIVE } else { POSITIVE }
}

impl Colour {
    /// White at 0, the colour itself at 1.
    pub fn tint(self, strength: f64) -> Self {
        Self(
            self.0.map(|channel| {
                (255.0 - (255.0 - f64::from(channel)) * strength.clamp(0.0, 1.0)).round() as u8
            }),
        )
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// At most `limit` characters, for a label that has no room to wrap.
pub fn shortened(name: &str, limit: usize) -> String {
    if name.chars().count() <= limit {
        name.to_owned()
    } else {
        name.chars().take(limit - 1).chain(['…']).collect()
    }
}
