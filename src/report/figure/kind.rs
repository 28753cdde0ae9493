//! The figures that there are.

/// One of the figures. Its name is that of its files, and parses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "`description` documents each")]
pub enum FigureKind {
    Networks,
    Differences,
    Forest,
    HeatMaps,
    Centralities,
    Annotation,
    Sweep,
    Convergence,
}

impl FigureKind {
    /// Every figure.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

    /// In lower case, with hyphens between the words.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// What it shows, in a few words.
    pub fn description(self) -> &'static str {
        match self {
            Self::Networks => "each class's network, on one layout",
            Self::Differences => "the network of differences between the classes",
            Self::Forest => "the pairs that differ, class by class",
            Self::HeatMaps => "each class's partial correlations",
            Self::Centralities => "how central each variable is in each class",
            Self::Annotation => "edges within and across the annotation's groups",
            Self::Sweep => "a sweep's scores",
            Self::Convergence => "the solver's residual",
        }
    }
}
