//! The flags that say where results go.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};

use super::figures::FigureFlags;
use crate::study::{Export, FigureKind, Format};

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// Write the results into this folder, creating it if need be
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,

    /// What --out writes besides precision.csv and summary.json [default: edges,log,html]
    #[arg(long, value_name = "F,F,…", value_delimiter = ',', value_parser = format_names(), requires = "out")]
    format: Vec<String>,

    /// The figures that --format svg, png and pdf write [default: all that there is a result for]
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', value_parser = figure_names(), requires = "format")]
    figures: Vec<FigureKind>,

    /// Print the summary as one JSON object
    #[arg(long)]
    pub json: bool,

    #[command(flatten)]
    pub look: FigureFlags,
}

impl OutputFlags {
    /// `None` without `--out`.
    pub fn export(&self) -> Option<Export> {
        Some(Export {
            formats: Format::chosen(&self.format),
            figures: self.figures.clone(),
            ..Export::to(self.out.as_ref()?)
        })
    }

    /// The formats that were asked for by their own names.
    pub fn named_formats(&self) -> impl Iterator<Item = Format> {
        Format::ALL.into_iter().filter(|format| self.format.iter().any(|name| name == format.name()))
    }
}

fn format_names() -> PossibleValuesParser {
    let formats = Format::ALL.map(|format| PossibleValue::new(format.name()).help(format.description()));
    PossibleValuesParser::new(
        formats.into_iter().chain([PossibleValue::new(Format::EVERY).help("every format")]),
    )
}

fn figure_names() -> impl TypedValueParser<Value = FigureKind> {
    let names = FigureKind::ALL.iter().map(|kind| PossibleValue::new(kind.name()).help(kind.description()));
    PossibleValuesParser::new(names).try_map(|name| name.parse::<FigureKind>())
}
