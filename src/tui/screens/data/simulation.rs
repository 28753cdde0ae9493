//! Simulated networks: the form, and the job that writes their files.

use std::convert::identity;
use std::path::PathBuf;

use super::event::Event;
use crate::simulate::{Design, Network, SimulateError, simulate};
use crate::tui::context::Context;
use crate::tui::jobs::JobHandle;
use crate::tui::widgets::form::{Form, Invalid};
use crate::tui::wording::worded;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Network,
    Variables,
    Classes,
    Blocks,
    Samples,
    Ratio,
    Hidden,
    Seed,
}

pub fn form() -> Form<Field> {
    let design = Design::default();
    Form::new("Simulate a network")
        .with_choice(
            Field::Network,
            "Network",
            Network::ALL,
            identity,
            design.network,
            "The shape of the links that all classes share.",
        )
        .with_text(Field::Variables, "Variables", design.variables, "p, the number of nodes.")
        .with_text(Field::Classes, "Classes", design.classes, "K, the number of related networks.")
        .with_text(
            Field::Blocks,
            "Blocks",
            design.blocks,
            "Independent groups of variables, which screening can find.",
        )
        .with_text(Field::Samples, "Rows per class", "", "Empty gives ten rows for each variable.")
        .with_text(
            Field::Ratio,
            "Own links",
            design.ratio,
            "The links that each class adds, as a multiple of the shared ones.",
        )
        .with_text(
            Field::Hidden,
            "Hidden factors",
            design.hidden,
            "Factors that act on every variable, but are not in the data.",
        )
        .with_text(Field::Seed, "Seed", design.seed, "The same seed gives the same data.")
}

pub fn read(form: &Form<Field>) -> Result<Design, Invalid<Field>> {
    let count = |field, least: usize| {
        form.number(field, &format!("a whole number from {least}"), |count| count >= least)
    };
    let design = Design {
        network: form.parse(Field::Network)?,
        variables: count(Field::Variables, 2)?,
        classes: count(Field::Classes, 1)?,
        blocks: count(Field::Blocks, 1)?,
        samples: (!form.text(Field::Samples).is_empty()).then(|| count(Field::Samples, 2)).transpose()?,
        ratio: form
            .number(Field::Ratio, "a number from 0", |ratio: f64| ratio.is_finite() && ratio >= 0.0)?,
        hidden: count(Field::Hidden, 0)?,
        seed: form.number(Field::Seed, "a whole number", |_| true)?,
    };
    design.validate().map_err(|error| {
        let field = match error {
            SimulateError::TooManyBlocks { .. } | SimulateError::BlockTooLarge { .. } => Field::Blocks,
            SimulateError::TooManyValues { .. } => Field::Samples,
            SimulateError::TooManyFactors { .. } => Field::Hidden,
            _ => Field::Variables,
        };
        Invalid::new(field, worded(error))
    })?;
    Ok(design)
}

/// The files go to the state folder, so that a saved session finds them again.
pub fn start(design: Design, context: &mut Context) -> Option<JobHandle> {
    let Some(state) = context.workspace.state_folder() else {
        context.fail(
            "There is no folder to keep the simulated data in. Set CMGGM_STATE_DIR, or run `cmggm simulate`.",
        );
        return None;
    };
    let folder = state.join("simulations").join(folder_name(&design));
    Some(context.spawn(move |job| {
        let simulation = simulate(&design);
        if !job.should_stop() {
            let spec = simulation.and_then(|simulation| simulation.write(&folder));
            job.send(Event::Simulated(spec.map(Box::new).map_err(worded)));
        }
    }))
}

/// Names everything that determines the data, so that no simulation replaces a different one.
fn folder_name(design: &Design) -> PathBuf {
    let Design { network, variables, classes, blocks, ratio, hidden, seed, .. } = design;
    let hidden = if *hidden > 0 { format!("-hidden{hidden}") } else { String::new() };
    let samples = design.samples_per_class();
    format!("{network}-p{variables}-k{classes}-t{blocks}-n{samples}-ratio{ratio:?}{hidden}-seed{seed}").into()
}
