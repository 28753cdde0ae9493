//! The figures as files.

use itertools::Itertools;
use strum::VariantArray;

use super::Format;
use super::figure::{FigureError, FigureKind, Figures, Picture};
use crate::advice::{Explain, Message};

/// Hands `keep` each file of the `wanted` figures, or if none are named, of all that the result has something for.
/// Returns the warnings.
pub fn draw<E: From<FigureError>>(
    figures: &Figures,
    wanted: &[FigureKind],
    formats: &[Format],
    mut keep: impl FnMut(&str, &[u8]) -> Result<(), E>,
) -> Result<Vec<Message>, E> {
    let mut warnings = Vec::new();
    for kind in kinds(wanted) {
        match figures.draw(kind) {
            Ok(figure) => {
                for picture in pictures(formats) {
                    keep(&file_name(kind, picture), &figure.file(picture)?)?;
                }
                warnings.extend(figure.warnings());
            }
            Err(error) => warnings.extend((!wanted.is_empty()).then(|| error.message())),
        }
    }
    Ok(warnings.into_iter().unique_by(Message::to_string).collect())
}

/// The names of the files that [`draw`] may give.
pub fn file_names(wanted: &[FigureKind], formats: &[Format]) -> Vec<String> {
    kinds(wanted).flat_map(|kind| pictures(formats).map(move |picture| file_name(kind, picture))).collect()
}

/// Whether some export has a figure of this name.
pub fn is_file_name(name: &str) -> bool {
    kinds(&[]).cartesian_product(Picture::VARIANTS).any(|(kind, &picture)| file_name(kind, picture) == name)
}

fn kinds(wanted: &[FigureKind]) -> impl Iterator<Item = FigureKind> {
    FigureKind::ALL.iter().copied().filter(|kind| wanted.is_empty() || wanted.contains(kind))
}

fn pictures(formats: &[Format]) -> impl Iterator<Item = Picture> {
    formats.iter().filter_map(|format| format.picture())
}

fn file_name(kind: FigureKind, picture: Picture) -> String {
    format!("{}.{}", kind.name(), <&str>::from(picture))
}
