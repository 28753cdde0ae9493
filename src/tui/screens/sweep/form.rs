//! The form that sets up a sweep.

use crate::fit::Settings;
use crate::solver::SolverKind;
use crate::study::{
    AnalysisError, Axis, Criterion, Dataset, FoldOrder, Grid, Growth, ParameterCount, Plan, Session, Study,
    StudyError, SweepOptions,
};
use crate::text::counted;
use crate::tui::runs::unwatched;
use crate::tui::widgets::form::{Form, Invalid};
use crate::tui::wording::worded;
use crate::tui::workspace::Workspace;

const AUTOMATIC: &str = "auto";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Criterion,
    Mu1,
    Mu2,
    Folds,
    FoldOrder,
    Seed,
    Gamma,
    Solver,
    Count,
    FullGrid,
    Extend,
    Refine,
    Latent,
}

/// A sweep as the form states it. Its grid and its checks against the data need a scan of it.
pub struct Order {
    options: SweepOptions,
    settings: Settings,
    growth: Growth,
}

impl Order {
    pub fn plan_in(self, study: &mut Study) -> Result<(), StudyError> {
        study.session.settings = self.settings;
        study.plan_sweep(&self.options).map(|sweep| sweep.growth = self.growth)
    }
}

/// The defaults for this data, with the session's own penalties standing in for a grid.
fn default_plan(session: &Session, dataset: &Dataset) -> Result<Plan, AnalysisError> {
    let grid = Grid { mu1: Axis::new(vec![session.model.mu1])?, mu2: Axis::new(vec![session.model.mu2])? };
    Ok(Plan::new(grid, dataset))
}

/// Starts from the last sweep's choices. `None` without data.
pub fn form(workspace: &Workspace) -> Option<Form<Field>> {
    let (plan, title) = match workspace.sweep() {
        Some(sweep) => (
            sweep.plan.clone(),
            format!("New sweep, in place of the {}", counted(sweep.cells.len(), "finished cell")),
        ),
        None => (default_plan(workspace.session()?, workspace.dataset()?).ok()?, "New sweep".to_owned()),
    };
    let solver = workspace.sweep().map(|sweep| sweep.settings.solver).unwrap_or_default();
    let latent = plan.latent.as_ref().map(Axis::to_string).unwrap_or_default();
    let form = Form::new(title)
        .with_choice(Field::Criterion, "Score", &Criterion::ALL, Criterion::label, plan.criterion,
            "Cross-validation favours prediction and keeps many edges. eBIC and BIC give sparser graphs, with one fit a cell.")
        .with_text(Field::Mu1, "μ₁ values", AUTOMATIC,
            "A list such as 0.3,0.1, or FROM:TO:COUNT in equal ratios. auto goes down from the μ₁ that empties the graph.")
        .with_text(Field::Mu2, "μ₂ values", AUTOMATIC,
            "Written like those of μ₁. A larger μ₂ makes the classes more alike.")
        .with_text(Field::Folds, "Folds", plan.folds, "For cross-validation: the parts that each class is cut into.")
        .with_choice(Field::FoldOrder, "Fold order", &FoldOrder::ALL, FoldOrder::name, plan.fold_order,
            "For cross-validation. Contiguous folds keep neighbouring rows together, which suits time series.")
        .with_text(Field::Seed, "Seed", plan.seed, "For shuffled folds: the same seed gives the same folds.")
        .with_text(Field::Gamma, "γ", plan.gamma, "For eBIC: 0 is BIC, and a larger value gives a sparser graph.")
        .with_choice(Field::Solver, "Solver", SolverKind::ALL, SolverKind::label, solver,
            "All give the same scores. A sweep makes many fits, and Auto is the fastest.")
        .with_choice(Field::Count, "Parameters", &ParameterCount::ALL, ParameterCount::name, plan.count,
            "What AIC, BIC and eBIC count: distinct values, those off the diagonal, or each class's edges.")
        .with_switch(Field::FullGrid, "Full grid", false,
            "Fit every cell of an automatic grid. Otherwise a path ends once its scores are clearly worse than the best.")
        .with_switch(Field::Extend, "Extend", false, "When the grid is done, grow it while the best cell is on its border.")
        .with_switch(Field::Refine, "Refine", false, "Last of all, halve the grid's steps around the best cell.")
        .with_text(Field::Latent, "μ₃ values", latent, "Prices of hidden factors, written like those of μ₁. Each cell keeps its best. Empty for the model's own.");
    Some(form)
}

pub fn read(form: &Form<Field>, session: &Session, dataset: &Dataset) -> Result<Order, Invalid<Field>> {
    let axis =
        |field| (!matches!(form.text(field), "" | AUTOMATIC)).then(|| form.parse::<Axis>(field)).transpose();
    let (mu1, mu2) = (axis(Field::Mu1)?, axis(Field::Mu2)?);
    let plan = Plan {
        criterion: Criterion::ALL[form.chosen(Field::Criterion)],
        folds: form.number(Field::Folds, "a whole number from 2", |folds| folds >= 2)?,
        fold_order: FoldOrder::ALL[form.chosen(Field::FoldOrder)],
        seed: form.number(Field::Seed, "a whole number", |_| true)?,
        gamma: form
            .number(Field::Gamma, "a number from 0", |gamma: f64| gamma.is_finite() && gamma >= 0.0)?,
        ..default_plan(session, dataset).map_err(|error| Invalid::new(Field::Mu1, worded(error)))?
    };
    if plan.criterion == Criterion::CrossValidation && !dataset.has_rows() {
        return Err(Invalid::new(
            Field::Criterion,
            "Cross-validation needs rows, and this data has only covariances.",
        ));
    }
    plan.validate(&session.classes, &session.samples)
        .map_err(|error| Invalid::new(Field::Folds, worded(error)))?;
    let settings =
        Settings { solver: SolverKind::ALL[form.chosen(Field::Solver)], ..unwatched(&session.settings) };
    let options = SweepOptions {
        mu1,
        mu2,
        latent: axis(Field::Latent)?,
        criterion: Some(plan.criterion),
        gamma: Some(plan.gamma),
        folds: Some(plan.folds),
        fold_order: Some(plan.fold_order),
        seed: Some(plan.seed),
        count: Some(ParameterCount::ALL[form.chosen(Field::Count)]),
        full_grid: form.is_on(Field::FullGrid),
    };
    Ok(Order { options, settings, growth: Growth::new(form.is_on(Field::Extend), form.is_on(Field::Refine)) })
}
