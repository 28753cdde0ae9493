//! Warnings that concern the data together with a choice of what to do with it. They are kept among its notes.

use super::Study;
use crate::advice::{Message, Setting, message};
use crate::analysis::Stability;
use crate::data::Note;
use crate::model::{Covariances, Model, share_by_chance};
use crate::text::printable;

/// The share of a graph that may be chance before the default μ₁ is doubted.
const TOLERATED: f64 = 0.4;

impl Study {
    /// Puts a warning in place of any earlier one about the same setting.
    pub(super) fn caution(&mut self, setting: Setting, warning: Option<Message>) {
        self.session.notes.retain(|note| !note.mentions(setting));
        self.session.notes.extend(warning.map(Note::warning));
    }
}

/// The default leaves some edges whatever the data, so that there is something to see.
pub(super) fn noisy_default(covariances: &Covariances, model: &Model) -> Option<Message> {
    let (share, mu1) = (share_by_chance(covariances, model), model.mu1);
    let part = if share > 0.9 { "nearly all".into() } else { format!("about {:.0}0%", 10.0 * share) };
    (share > TOLERATED).then(|| {
        message!(
            "the default μ₁ of {mu1:?} is so low that noise alone would give {part} of the edges: few covariances \
             are larger than chance makes them in this many rows; test the edges with an inference, or raise ",
            Setting::Mu1
        )
    })
}

/// Subsamples of a handful of rows are much the same, so that they agree on edges of chance.
pub(super) fn tiny_subsamples(stability: &Stability, covariances: &Covariances) -> Option<Message> {
    const FEWEST_ROWS: usize = 10;
    let (class, &rows) =
        covariances.classes().iter().zip(covariances.samples()).min_by_key(|&(_, rows)| rows)?;
    let (drawn, class) = (stability.plan.rows_drawn(rows), printable(class));
    (drawn < FEWEST_ROWS).then(|| {
        message!(
            "class \"{class}\" has {rows} rows, and each subsample only {drawn}: the same few rows come up again \
             and again, so even an edge of chance can seem stable; add rows or merge classes, since a larger ",
            Setting::Fraction,
            " only makes the subsamples more alike"
        )
    })
}
