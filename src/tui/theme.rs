//! Colours and styles. Every palette follows Okabe and Ito's colour-blind-safe hues, taken
//! from the 256 colours that all current terminals have. The background is never painted.

use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Palette {
    /// For a dark background
    Dark,
    /// For a light background
    Light,
    /// No colour
    Mono,
}

impl Palette {
    /// Follows `NO_COLOR`, and `COLORFGBG`, in which some terminals give their background.
    pub fn detect(variable: impl Fn(&str) -> Option<String>) -> Self {
        if variable("NO_COLOR").is_some_and(|value| !value.is_empty()) {
            return Self::Mono;
        }
        let colors = variable("COLORFGBG").unwrap_or_default();
        match colors.rsplit(';').next() {
            Some("7" | "15") => Self::Light,
            _ => Self::Dark,
        }
    }

    fn shades(self) -> Option<&'static Shades> {
        match self {
            Self::Dark => Some(&DARK),
            Self::Light => Some(&LIGHT),
            Self::Mono => None,
        }
    }
}

/// Indices into the terminal's 256 colours.
struct Shades {
    dim: u8,
    border: u8,
    selection: u8,
    /// Blue, orange, green, purple, yellow, vermilion.
    series: [u8; 6],
    /// From weak to strong.
    positive: [u8; 4],
    negative: [u8; 4],
    heat: [u8; 9],
}

const DARK: Shades = Shades {
    dim: 246,
    border: 240,
    selection: 238,
    series: [75, 214, 36, 175, 227, 202],
    positive: [25, 32, 75, 153],
    negative: [130, 172, 214, 223],
    heat: [54, 60, 61, 31, 37, 72, 113, 149, 226],
};

const LIGHT: Shades = Shades {
    dim: 242,
    border: 248,
    selection: 253,
    series: [25, 130, 29, 132, 100, 160],
    positive: [117, 75, 26, 18],
    negative: [216, 208, 166, 94],
    heat: [185, 149, 113, 72, 37, 31, 61, 60, 54],
};

#[derive(Clone, Debug)]
pub struct Theme {
    pub palette: Palette,
    /// Views may draw any symbol: each finished frame is rewritten in ASCII when this is set.
    /// Only pictures that pack several dots into a cell need to look at it.
    pub ascii: bool,
    /// Labels, units and explanations.
    pub dim: Style,
    /// Keys, and whatever should catch the eye.
    pub accent: Style,
    /// Titles and table headers.
    pub heading: Style,
    pub border: Style,
    /// The row or cell under the cursor.
    pub selected: Style,
    pub good: Style,
    pub warning: Style,
    pub error: Style,
}

impl Theme {
    pub fn new(palette: Palette, ascii: bool) -> Self {
        let plain = Style::new();
        let shades = palette.shades();
        let tint = |pick: fn(&Shades) -> u8, fallback: Style| {
            shades.map_or(fallback, |shades| plain.fg(Color::Indexed(pick(shades))))
        };
        Self {
            palette,
            ascii,
            dim: tint(|shades| shades.dim, plain),
            accent: tint(|shades| shades.series[0], plain).bold(),
            heading: plain.bold(),
            border: tint(|shades| shades.border, plain.dim()),
            selected: shades
                .map_or(plain.reversed(), |shades| plain.bg(Color::Indexed(shades.selection)).bold()),
            good: tint(|shades| shades.series[2], plain),
            warning: tint(|shades| shades.series[1], plain.bold()),
            error: tint(|shades| shades.series[5], plain).bold(),
        }
    }

    pub fn has_color(&self) -> bool {
        self.palette != Palette::Mono
    }

    /// The colour of a category; they repeat after six.
    pub fn series(&self, index: usize) -> Color {
        self.color(|shades| shades.series[index % shades.series.len()])
    }

    /// Blue for positive and orange for negative, stronger towards ±1.
    pub fn signed(&self, value: f64) -> Color {
        self.color(|shades| {
            let ramp = if value < 0.0 { &shades.negative } else { &shades.positive };
            along(ramp, value.abs())
        })
    }

    /// A scale from 0, which is closest to the background, to 1.
    pub fn heat(&self, fraction: f64) -> Color {
        self.color(|shades| along(&shades.heat, fraction))
    }

    /// A bordered panel.
    pub fn panel<'a>(&self, title: impl Into<Line<'a>>) -> Block<'a> {
        let mut title = title.into();
        title.spans.insert(0, Span::raw(" "));
        title.spans.push(Span::raw(" "));
        Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(self.border)
            .title_style(self.heading.fg(Color::Reset).not_dim())
            .title(title)
    }

    /// A panel that stands out when the keys go to it.
    pub fn focusable_panel<'a>(&self, title: impl Into<Line<'a>>, focused: bool) -> Block<'a> {
        let panel = self.panel(title);
        if focused {
            panel.border_type(BorderType::Thick).border_style(self.accent.not_bold())
        } else {
            panel
        }
    }

    fn color(&self, pick: impl Fn(&Shades) -> u8) -> Color {
        self.palette.shades().map_or(Color::Reset, |shades| Color::Indexed(pick(shades)))
    }
}

fn along(ramp: &[u8], fraction: f64) -> u8 {
    ramp[((fraction * ramp.len() as f64) as usize).min(ramp.len() - 1)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_environment_chooses_the_palette() {
        let with =
            |name: &str, value: &str| Palette::detect(|asked| (asked == name).then(|| value.to_owned()));
        assert_eq!(with("NO_COLOR", "1"), Palette::Mono);
        assert_eq!(with("NO_COLOR", ""), Palette::Dark);
        assert_eq!(with("COLORFGBG", "0;15"), Palette::Light);
        assert_eq!(with("COLORFGBG", "15;default;0"), Palette::Dark);
    }
}
