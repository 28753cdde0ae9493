//! The form that sets up a stability analysis.

use crate::analysis::StabilityPlan;
use crate::tui::widgets::form::{Form, Invalid};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Subsamples,
    Fraction,
    Seed,
}

pub fn read(form: &Form<Field>) -> Result<StabilityPlan, Invalid<Field>> {
    Ok(StabilityPlan {
        subsamples: form.number(Field::Subsamples, "a whole number from 1", |count| count >= 1)?,
        fraction: form
            .number(Field::Fraction, "a number between 0 and 1", |share| share > 0.0 && share < 1.0)?,
        seed: form.number(Field::Seed, "a whole number", |_| true)?,
    })
}
