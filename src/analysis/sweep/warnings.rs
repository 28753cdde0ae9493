//! What a user should hear about how a sweep ended.

use super::Sweep;
use crate::advice::{Message, Setting, message};
use crate::analysis::{Analysis, CellStatus};
use crate::fit::Status;

impl Sweep {
    /// Cells that did not converge, the lack of a winner, and a winner on the border.
    pub fn warnings(&self) -> Vec<Message> {
        let no_winner = self.is_whole() && self.best().is_none();
        let border = self.border_warning().filter(|_| self.refit.is_some()).map(|warning| {
            message!(
                "{warning}; add ",
                Setting::Extend,
                " to look there (a sweep with a session keeps its finished cells)"
            )
        });
        let warnings = [
            self.unconverged(),
            no_winner.then(|| "no cell converged, so none is chosen".into()),
            border,
            self.latent_border(),
        ];
        warnings.into_iter().flatten().collect()
    }

    fn latent_border(&self) -> Option<Message> {
        let (best, axis) = (self.best().filter(|_| self.refit.is_some())?, self.plan.latent.as_ref()?);
        let (end, further) = match best.latent.filter(|_| axis.values().len() > 1)? {
            mu3 if mu3 == axis.smallest() => ("smallest", "smaller"),
            // A larger price cannot remove factors that are not there.
            mu3 if mu3 == axis.largest() && best.rank > 0.0 => ("largest", "larger"),
            _ => return None,
        };
        Some(message!(
            "the best cell has the {end} μ₃ that was tried; give ",
            Setting::Latent,
            " {further} values too"
        ))
    }

    /// `cancelled` while work is left, `converged` if any cell did, and else how the cells ended.
    pub fn status_of_cells(&self) -> Status {
        let mut endings = self.cells.iter().filter_map(|cell| match cell.status {
            CellStatus::Solved(status) => Some(status),
            CellStatus::Failed(_) => None,
        });
        if !self.is_finished() {
            Status::Cancelled
        } else if self.best().is_some() || self.cells.is_empty() {
            Status::Converged
        } else {
            endings.next().unwrap_or(Status::Stalled)
        }
    }

    fn unconverged(&self) -> Option<Message> {
        let mut unconverged = self.cells.iter().filter(|cell| !cell.status.is_converged());
        let first = unconverged.next()?;
        let (count, total) = (1 + unconverged.count(), self.cells.len());
        let (mu1, mu2, status) = (first.mu1, first.mu2, &first.status);
        let fact = message!(
            "{count} of {total} cells did not converge and cannot be chosen. The one at μ₁ = {mu1:?}, μ₂ = {mu2:?} {status}"
        );
        Some(match status.met_a_limit() {
            true => message!(
                fact,
                "; a higher ",
                Setting::MaxIter,
                " or ",
                Setting::TimeLimit,
                " computes such cells again"
            ),
            false => fact,
        })
    }
}
