//! The files of an export: which there are, what each is called, and who fills it.

use std::io::{self, Write};

use super::inference::{InferencePart, InferenceReport};
use super::{
    Format, Report, dense, edges, factors, graphml, html, log, matrix_market, npz, pictures, precision,
    stability, summary, sweep, unmeasured,
};
use crate::analysis::{Stability, Sweep};
use crate::model::Model;

/// The copy of a model's pair factors that goes with every export of it.
pub const PAIR_FACTORS_FILE: &str = "pair-factors-used.csv";

/// Most characters of a class name in a file name. At 4 bytes each they fit any file system's limit.
const STEM_LENGTH: usize = 40;

#[derive(Clone, Copy)]
pub enum Part<'a> {
    Precision,
    Summary,
    Edges,
    Log,
    Dense { class: usize },
    MatrixMarket { class: usize },
    Variables,
    Npz,
    GraphMl,
    Html,
    Factors,
    Unmeasured,
    PairFactors,
    Sweep(&'a Sweep),
    Stability(&'a Stability),
    Inference(InferencePart, InferenceReport<'a>),
}

impl<'a> Part<'a> {
    /// Those of these formats, and the tables of the report's analyses.
    pub fn of(report: &Report<'a>, formats: &[Format]) -> Vec<Self> {
        let mut parts =
            Self::list(formats, report.classes.len(), report.model, report.estimate.presence().is_union());
        parts.extend(report.sweep.map(Self::Sweep));
        parts.extend(report.stability.map(Self::Stability));
        if let Some(found) = report.inference {
            parts.extend(InferencePart::beside_a_fit(formats).map(|part| Self::Inference(part, found)));
        }
        parts
    }

    pub fn list(formats: &[Format], classes: usize, model: &Model, is_union: bool) -> Vec<Self> {
        let mut parts = Vec::new();
        for format in formats {
            match format {
                Format::Precision => parts.push(Self::Precision),
                Format::Summary => parts.push(Self::Summary),
                Format::Edges => parts.push(Self::Edges),
                Format::Log => parts.push(Self::Log),
                Format::Dense => parts.extend((0..classes).map(|class| Self::Dense { class })),
                Format::MatrixMarket => {
                    parts.extend(
                        (0..classes).map(|class| Self::MatrixMarket { class }).chain([Self::Variables]),
                    );
                }
                Format::Npz => parts.push(Self::Npz),
                Format::GraphMl => parts.push(Self::GraphMl),
                Format::Html => parts.push(Self::Html),
                // Which figures there are is only known once they are drawn.
                Format::Svg | Format::Png | Format::Pdf => {}
            }
        }
        parts.extend(model.latent.map(|_| Self::Factors));
        parts.extend(is_union.then_some(Self::Unmeasured));
        parts.extend((!model.pair_factors.is_empty()).then_some(Self::PairFactors));
        parts
    }

    pub fn file_name(self, classes: &[String]) -> String {
        let name = match self {
            Self::Dense { class } => return class_file(classes, class, "csv"),
            Self::MatrixMarket { class } => return class_file(classes, class, "mtx"),
            Self::Precision => "precision.csv",
            Self::Summary => "summary.json",
            Self::Edges => "edges.csv",
            Self::Log => "log.csv",
            Self::Variables => "variables.csv",
            Self::Npz => "precision.npz",
            Self::GraphMl => "network.graphml",
            Self::Html => "report.html",
            Self::PairFactors => PAIR_FACTORS_FILE,
            Self::Factors => "factors.csv",
            Self::Unmeasured => unmeasured::FILE,
            Self::Sweep(_) => sweep::FILE,
            Self::Stability(_) => stability::FILE,
            Self::Inference(part, _) => part.file_name(),
        };
        name.to_owned()
    }

    /// Whether some export has a file of this name.
    pub fn is_file_name(name: &str) -> bool {
        let of_class = name.strip_prefix("precision-").is_some_and(|rest| {
            rest.starts_with(|first: char| first.is_ascii_digit())
                && (rest.ends_with(".csv") || rest.ends_with(".mtx"))
        });
        let single = [
            Self::Precision,
            Self::Summary,
            Self::Edges,
            Self::Log,
            Self::Variables,
            Self::Npz,
            Self::GraphMl,
            Self::Html,
            Self::PairFactors,
            Self::Factors,
            Self::Unmeasured,
        ];
        of_class
            || pictures::is_file_name(name)
            || [sweep::FILE, stability::FILE].contains(&name)
            || InferencePart::ALL.iter().any(|part| part.file_name() == name)
            || single.iter().any(|part| part.file_name(&[]) == name)
    }

    pub fn write(self, out: &mut dyn Write, report: &Report) -> io::Result<()> {
        match self {
            Self::Precision => {
                precision::write_precision(out, report.classes, report.variables, report.estimate)
            }
            Self::Summary => summary::write(out, report),
            Self::Edges => edges::write(out, report),
            Self::Log => log::write(out, report),
            Self::Dense { class } => dense::write(out, report, class),
            Self::MatrixMarket { class } => matrix_market::write(out, report, class),
            Self::Variables => matrix_market::write_variables(out, report),
            Self::Npz => npz::write(out, report),
            Self::GraphMl => graphml::write(out, report),
            Self::Html => html::write(out, report),
            Self::Factors => factors::write(out, report),
            Self::Unmeasured => {
                unmeasured::write(out, report.estimate.presence(), report.classes, report.variables)
            }
            Self::PairFactors => precision::write_pair_factors(out, report),
            Self::Sweep(found) => sweep::write(out, found),
            Self::Stability(found) => stability::write(out, report.classes, report.variables, found),
            Self::Inference(part, found) => part.write(out, &found),
        }
    }
}

/// Only letters, digits and hyphens survive, so that a class name is never a path. The number keeps files apart.
fn class_file(classes: &[String], class: usize, extension: &str) -> String {
    let harmless = |character: char| {
        if character.is_alphanumeric() || character == '-' { character } else { '_' }
    };
    let stem: String = classes[class].chars().take(STEM_LENGTH).map(harmless).collect();
    format!("precision-{}-{stem}.{extension}", class + 1)
}
