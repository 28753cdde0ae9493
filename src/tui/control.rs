//! The commands that Solve and Compare give their runs.

use itertools::Itertools;

use super::context::Context;
use super::runs::{IndexedRun, LiveRun, Slot};
use super::widgets::cursor::Turn;
use super::workspace::Workspace;
use crate::fit::{Settings, Until};
use crate::model::{Model, Penalties};
use crate::solver::SolverKind;
use crate::study::Run;

#[derive(Clone, Copy, Debug)]
pub enum Control {
    RunOrPause,
    Advance(Until),
    Restart,
    NextSolver,
    TogglePaper,
    ToggleScreening,
}

pub fn apply(control: Control, slots: &[Slot], context: &mut Context) {
    if context.workspace.dataset().is_none() {
        return context.warn(context.workspace.why_no_data());
    }
    match control {
        Control::RunOrPause if runs(slots, context.workspace).any(LiveRun::is_running) => {
            for &slot in slots {
                context.workspace.runs.shown_mut(slot).map(LiveRun::pause);
            }
        }
        Control::RunOrPause => advance(Until::End, slots, context),
        Control::Advance(until) => advance(until, slots, context),
        Control::Restart => {
            let results =
                runs(slots, context.workspace).filter(|run| run.has_begun()).map(|run| run.id).collect_vec();
            let restart_all =
                |workspace: &mut Workspace| slots.iter().for_each(|&slot| restart(slot, workspace));
            context.workspace.undoable("the restart", restart_all);
            if results.iter().any(|&id| context.workspace.runs.get(id).is_none()) {
                context.inform("Restarted. u brings the result back.");
            }
        }
        Control::NextSolver => vary(slots, context, |settings| {
            settings.solver = Turn::Next.from(settings.solver, SolverKind::ALL);
            settings.paper &= settings.solver.has_paper_form();
        }),
        Control::TogglePaper => vary(slots, context, |settings| settings.paper ^= true),
        Control::ToggleScreening => vary(slots, context, |settings| settings.screening ^= true),
    }
}

fn runs<'a>(slots: &[Slot], workspace: &'a Workspace) -> impl Iterator<Item = &'a LiveRun> {
    slots.iter().filter_map(|&slot| workspace.runs.shown(slot))
}

fn advance(until: Until, slots: &[Slot], context: &mut Context) {
    if runs(slots, context.workspace).all(LiveRun::is_over) {
        return context.inform("Nothing is left to run. r restarts, e edits, [ and ] change μ₁.");
    }
    for &slot in slots {
        if let Some(run) = context.workspace.runs.shown_mut(slot) {
            run.advance(until);
        }
    }
}

fn restart(slot: Slot, workspace: &mut Workspace) {
    let Some(run) = workspace.runs.shown(slot) else {
        return;
    };
    if workspace.model() != Some(&run.saved.model) {
        return configure(slot, run.saved.settings.clone(), workspace);
    }
    let (id, had_results) = (run.id, run.has_begun());
    workspace.runs.restart(id);
    if had_results {
        workspace.touch();
    }
}

fn vary(slots: &[Slot], context: &mut Context, change: impl Fn(&mut Settings)) {
    let mut refused = None;
    context.workspace.undoable("the change of solver", |workspace| {
        for &slot in slots {
            let Some(mut settings) = workspace.runs.shown(slot).map(|run| run.saved.settings.clone()) else {
                continue;
            };
            change(&mut settings);
            if settings.paper && !settings.solver.has_paper_form() {
                refused = Some(settings.solver);
            } else {
                configure(slot, settings, workspace);
            }
        }
    });
    if let Some(solver) = refused {
        context.warn(format!("{} has no form as in the paper.", solver.label()));
    }
}

/// Makes `slot` show a run of the session's model with these settings: a new one, unless it
/// does already.
pub fn configure(slot: Slot, settings: Settings, workspace: &mut Workspace) {
    let Some(model) = workspace.model().cloned() else {
        return;
    };
    if slot == Slot::Current {
        workspace.set_settings(settings.clone());
    }
    if !workspace.runs.shown(slot).is_some_and(|run| run.solves(&model, &settings)) {
        workspace.runs.begin(slot, model, settings, None);
    }
}

/// Changes the penalties, and solves again in each of `slots` whose run has begun.
pub fn nudge(penalties: Penalties, slots: &[Slot], workspace: &mut Workspace) {
    let Some(model) = workspace.model().map(|model| model.with_penalties(penalties)) else {
        return;
    };
    workspace.set_model(model.clone());
    for &slot in slots {
        let outdated = |run: &&LiveRun| run.has_begun() && run.saved.model != model;
        let Some(run) = workspace.runs.shown(slot).filter(outdated) else {
            continue;
        };
        // Two solvers are only comparable from the same start.
        let start = run.last_estimate().filter(|_| slot == Slot::Current);
        let (settings, replaced) = (run.saved.settings.clone(), run.scratch.then_some(run.id));
        if let Some(id) = replaced {
            workspace.runs.remove(id);
        }
        let run = workspace.runs.begin(slot, model.clone(), settings, start);
        run.scratch = true;
        run.advance(Until::End);
    }
}

/// Makes a run of this model the current one, solving only if none exists yet.
pub fn solve_at(model: Model, workspace: &mut Workspace) {
    workspace.set_model(model.clone());
    let Some(settings) = workspace.session().map(|session| session.settings.clone()) else {
        return;
    };
    let runs = workspace.runs.all();
    let existing = runs.iter().find(|run| run.has_solved(&model, settings.tolerance));
    let existing = existing.or_else(|| runs.iter().find(|run| run.solves(&model, &settings)));
    match existing.map(|run| run.id) {
        Some(id) => workspace.reopen(id),
        None => configure(Slot::Current, settings, workspace),
    }
    finish(workspace);
}

/// Has the current run go on to its end.
pub fn finish(workspace: &mut Workspace) {
    if let Some(run) = workspace.runs.shown_mut(Slot::Current).filter(|run| !run.is_running()) {
        run.advance(Until::End);
    }
}

/// Adds a run that was solved elsewhere, and shows it unless that would displace the user's work.
pub fn offer(run: IndexedRun, workspace: &mut Workspace) {
    let Run { model, settings, .. } = run.saved();
    if workspace.runs.all().iter().any(|known| known.has_solved(model, settings.tolerance)) {
        return;
    }
    let id = workspace.runs.add(run);
    workspace.touch();
    if !workspace.current().is_some_and(LiveRun::has_begun) {
        workspace.reopen(id);
    }
}
