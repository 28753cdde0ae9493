//! Everything that reads users' data, through one path shared by the commands and the workbench.
//!
//! ```text
//! read/       bytes → cells → a frame with a header → a table of numbers
//! prepare/    tables → classes of rows → checks, transforms → covariances
//! companion/  the files that describe the data: annotation, sample sheet, truth, pair factors
//! ```

mod companion;
mod dataset;
mod demo;
mod error;
mod fingerprint;
mod limits;
mod load;
mod memory;
mod names;
mod note;
mod options;
mod prepare;
mod preview;
mod progress;
mod read;
mod spec;
mod terms;
#[cfg(test)]
mod tests;

pub use companion::{Annotation, read_pair_factors, read_pair_factors_beside};
pub use dataset::Dataset;
pub use demo::PRICES as DEMO_PRICES;
pub use error::DataError;
pub use fingerprint::Fingerprint;
pub use load::load;
pub use memory::{MemoryColumn, MemoryTable};
pub use names::{join_list, split_list};
pub use note::Note;
pub use options::{parse_encoding, parse_share};
pub use preview::{ColumnKind, Preview, PreviewColumn, preview, preview_demo};
pub use progress::LoadProgress;
pub use spec::{
    BelowDetection, Correlation, DataSpec, DateOrder, Decimal, Delimiter, Dialect, Flaw, Header, Missing,
    Period, Pivot, Source, Transform, Variables,
};
