//! A finished figure, and its ways out: SVG, PNG and PDF.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::fontdb::{Database, Source};
use resvg::usvg::{self, Tree};

use super::draw::{Sheet, font};
use super::{FigureKind, POINTS_PER_MILLIMETRE};
use crate::advice::{Explain, Message, Setting, message};
use crate::session::FigureOptions;
use crate::text::listed;

const POINTS_PER_INCH: f64 = 72.0;
const INCHES_PER_METRE: f64 = 1.0 / 0.0254;
/// At 4 bytes each, these take 600 MB.
const MOST_PIXELS: f64 = 1.5e8;

static OWN_FONTS: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::new();
    for file in font::FILES {
        fonts.load_font_source(Source::Binary(Arc::new(file)));
    }
    Arc::new(fonts)
});

/// Only for names in other scripts, since finding them takes time and makes the result depend on the computer.
static ALL_FONTS: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::clone(&OWN_FONTS);
    fonts.load_system_fonts();
    Arc::new(fonts)
});

/// Why there is no figure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message documents it")]
pub enum FigureError {
    #[error("the figure {:?} needs {needs}", kind.name())]
    Unavailable { kind: FigureKind, needs: &'static str },
    #[error("{}", self.message())]
    TooLarge { width: u32, height: u32 },
    #[error("the figure cannot be converted: {0}")]
    Conversion(String),
}

impl Explain for FigureError {
    fn message(&self) -> Message {
        match self {
            Self::TooLarge { width, height } => message!(
                "a PNG of {width} × {height} pixels is too large; lower ",
                Setting::Dpi,
                " or ",
                Setting::FigureSize
            ),
            Self::Unavailable { .. } | Self::Conversion(_) => self.to_string().into(),
        }
    }
}

fn conversion(error: impl ToString) -> FigureError {
    FigureError::Conversion(error.to_string())
}

/// A kind of file for a figure. Its name is the file's extension, and parses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
#[allow(missing_docs, reason = "each is named after its format")]
pub enum Picture {
    Svg,
    Png,
    Pdf,
}

/// A finished figure.
#[derive(Clone, Debug)]
pub struct Figure {
    svg: String,
    caption: String,
    /// In points.
    pub(crate) width: f64,
    dpi: f64,
    /// The characters that the font lacks.
    foreign: BTreeSet<char>,
    overflow: Option<Message>,
}

impl Figure {
    pub(super) fn new(kind: FigureKind, sheet: Sheet, options: &FigureOptions) -> Self {
        let Sheet { canvas, width, height, caption } = sheet;
        let (name, needed) = (kind.name(), height / POINTS_PER_MILLIMETRE);
        let overflow = options.size().height.filter(|&asked| needed > asked + 0.1).map(|asked| {
            message!(
                "the figure \"{name}\" is {needed:.0} mm high, as it does not fit the {asked} mm of ",
                Setting::FigureSize
            )
        });
        let svg = canvas.document(width, height, kind.description());
        Self { svg, caption, width, dpi: options.dpi(), foreign: canvas.foreign, overflow }
    }

    /// A whole document with live text, which can also stand inside HTML.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    /// What it shows, in a sentence or two.
    pub fn caption(&self) -> &str {
        &self.caption
    }

    /// Says so if it is higher than was asked for, or if no font on this computer can draw some of its names.
    pub fn warnings(&self) -> Vec<Message> {
        let has = |character, face| {
            let lookup =
                |file: &[u8], index| ttf_parser::Face::parse(file, index).ok()?.glyph_index(character);
            ALL_FONTS.with_face_data(face, lookup).flatten().is_some()
        };
        let missing =
            self.foreign.iter().filter(|&&character| !ALL_FONTS.faces().any(|face| has(character, face.id)));
        let missing =
            listed(missing.map(|&character| format!("{character} (U+{:04X})", u32::from(character))), 4);
        let boxes = (!missing.is_empty()).then(|| {
            message!("no font on this computer has {missing}, so PNG and PDF show boxes; install one, such as a Noto font")
        });
        self.overflow.clone().into_iter().chain(boxes).collect()
    }

    /// The resolution is recorded, so that it prints at its size.
    fn png(&self) -> Result<Vec<u8>, FigureError> {
        let tree = self.tree()?;
        let scale = self.dpi / POINTS_PER_INCH;
        let [width, height] =
            [tree.size().width(), tree.size().height()].map(|side| (f64::from(side) * scale).round() as u32);
        let is_possible = f64::from(width) * f64::from(height) <= MOST_PIXELS;
        let pixmap = is_possible.then(|| Pixmap::new(width, height)).flatten();
        let mut pixmap = pixmap.ok_or(FigureError::TooLarge { width, height })?;
        pixmap.fill(Color::WHITE);
        resvg::render(&tree, Transform::from_scale(scale as f32, scale as f32), &mut pixmap.as_mut());

        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width, height);
        // Journals refuse an alpha channel.
        encoder.set_color(png::ColorType::Rgb);
        let mut colours = Vec::with_capacity(pixmap.data().len());
        pixmap.data().chunks_exact(4).for_each(|pixel| colours.extend_from_slice(&pixel[..3]));
        let per_metre = (self.dpi * INCHES_PER_METRE).round() as u32;
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit: png::Unit::Meter,
        }));
        let mut writer = encoder.write_header().map_err(conversion)?;
        writer.write_image_data(&colours).and_then(|()| writer.finish()).map_err(conversion)?;
        Ok(file)
    }

    /// One page of the figure's size, with its font embedded.
    fn pdf(&self) -> Result<Vec<u8>, FigureError> {
        let page = svg2pdf::PageOptions { dpi: POINTS_PER_INCH as f32 };
        svg2pdf::to_pdf(&self.tree()?, svg2pdf::ConversionOptions::default(), page).map_err(conversion)
    }

    /// A file's bytes, in any of the three formats.
    pub fn file(&self, picture: Picture) -> Result<Vec<u8>, FigureError> {
        match picture {
            Picture::Svg => Ok(self.svg.clone().into_bytes()),
            Picture::Png => self.png(),
            Picture::Pdf => self.pdf(),
        }
    }

    /// Its unit is the point.
    pub(super) fn tree(&self) -> Result<Tree, FigureError> {
        let fontdb = Arc::clone(if self.foreign.is_empty() { &OWN_FONTS } else { &ALL_FONTS });
        let options = usvg::Options { dpi: POINTS_PER_INCH as f32, fontdb, ..usvg::Options::default() };
        Tree::from_str(&self.svg, &options).map_err(conversion)
    }
}
