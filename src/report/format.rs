//! The export formats.

use super::Picture;

/// A kind of file that an export can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`description` documents each")]
pub enum Format {
    Precision,
    Summary,
    Edges,
    Log,
    Dense,
    MatrixMarket,
    Npz,
    GraphMl,
    Html,
    Svg,
    Png,
    Pdf,
}

impl Format {
    /// Every choice.
    pub const ALL: [Self; 12] = [
        Self::Precision,
        Self::Summary,
        Self::Edges,
        Self::Log,
        Self::Dense,
        Self::MatrixMarket,
        Self::Npz,
        Self::GraphMl,
        Self::Html,
        Self::Svg,
        Self::Png,
        Self::Pdf,
    ];

    /// What is written when nothing else is asked for. None of these grows with the square of the variables.
    pub const DEFAULT: [Self; 5] = [Self::Precision, Self::Summary, Self::Edges, Self::Log, Self::Html];

    /// The name that stands for all of them.
    pub const EVERY: &str = "all";

    /// The formats of these names, or the default ones without any.
    ///
    /// The estimate is always among them, and so is the summary, which says whether it is certified.
    pub fn chosen(names: &[String]) -> Vec<Self> {
        let wanted = |format: &Self| match format {
            Self::Precision | Self::Summary => true,
            _ if names.is_empty() => Self::DEFAULT.contains(format),
            _ => names.iter().any(|name| name == format.name() || name == Self::EVERY),
        };
        Self::ALL.into_iter().filter(wanted).collect()
    }

    /// The spelling in options.
    pub fn name(self) -> &'static str {
        match self {
            Self::Precision => "precision",
            Self::Edges => "edges",
            Self::Log => "log",
            Self::Dense => "dense",
            Self::MatrixMarket => "mtx",
            Self::Npz => "npz",
            Self::GraphMl => "graphml",
            Self::Html => "html",
            Self::Summary => "summary",
            Self::Svg => "svg",
            Self::Png => "png",
            Self::Pdf => "pdf",
        }
    }

    /// The kind of file, if this is a format of the figures.
    pub fn picture(self) -> Option<Picture> {
        self.name().parse().ok()
    }

    /// What the format holds, in a few words.
    pub fn description(self) -> &'static str {
        match self {
            Self::Precision => "the non-zero entries, as CSV",
            Self::Edges => "edges with partial correlations and ties, as CSV",
            Self::Log => "every iteration, as CSV",
            Self::Dense => "a full matrix per class, as CSV",
            Self::MatrixMarket => "a sparse matrix per class, for SciPy, R and MATLAB",
            Self::Npz => "all matrices in one NumPy archive",
            Self::GraphMl => "the network, for Cytoscape, Gephi and igraph",
            Self::Html => "a report with figures, in one file",
            Self::Summary => "status, certificate and settings, as JSON",
            Self::Svg => "the figures, for a drawing program",
            Self::Png => "the figures, for slides and word processors",
            Self::Pdf => "the figures, for print",
        }
    }
}
