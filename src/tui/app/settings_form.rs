//! The form with every model option and solver setting.

use std::sync::Arc;

use crossterm::event::KeyEvent;

use crate::fit::Settings;
use crate::flags::{parse_count, parse_latent, parse_penalty, parse_seconds, parse_tolerance, parse_weights};
use crate::model::{ClassWeights, Model, PenaltyKind};
use crate::solver::SolverKind;
use crate::text::counted;
use crate::tui::jobs::JobHandle;
use crate::tui::runs::Slot;
use crate::tui::widgets::form::{Form, Invalid, Outcome};
use crate::tui::widgets::format::exact;
use crate::tui::wording::worded;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Mu1,
    Mu2,
    Tolerance,
    Solver,
    Paper,
    Screening,
    MaxIterations,
    TimeLimit,
    Penalty,
    Weights,
    FuseDiagonal,
    PenalizeDiagonal,
    PairFactors,
    Latent,
    Refit,
}

pub struct SettingsForm {
    pub form: Form<Field>,
    /// With two slots, each keeps its own solver and the form has no fields for that.
    pub slots: &'static [Slot],
    model: Model,
    settings: Settings,
    /// The checks that need the data or a file.
    pub checking: Option<JobHandle>,
}

/// Stands in the field for factors whose file is no longer known.
pub fn kept_factors(model: &Model) -> String {
    match model.pair_factors.entries().len() {
        0 => String::new(),
        count => format!("(keep {})", counted(count, "factor")),
    }
}

fn with_solver(form: Form<Field>, settings: &Settings) -> Form<Field> {
    form.with_choice(
        Field::Solver,
        "Solver",
        SolverKind::ALL,
        SolverKind::label,
        settings.solver,
        "All reach the same estimate. Auto takes Sparse or Accel for each block, and is usually the fastest.",
    )
    .with_switch(
        Field::Paper,
        "As in the paper",
        settings.paper,
        "Raw units, and the paper's parameters and stopping rule. Often much slower.",
    )
    .with_switch(
        Field::Screening,
        "Screening",
        settings.screening,
        "Split the variables into independent blocks first. It is exact: the estimate is the same.",
    )
}

fn with_model_options(form: Form<Field>, model: &Model) -> Form<Field> {
    form.with_choice(Field::Penalty, "Penalty", PenaltyKind::ALL, PenaltyKind::name, model.penalty, "What μ₂ acts on. clustered: differences between all classes. group: each edge's norm across the classes. sequential: differences between consecutive classes.")
        .with_text(Field::Weights, "Class weights", &model.weights, "equal, sample-size, or one positive number for each class, such as 1,2,1.")
        .with_switch(Field::FuseDiagonal, "Fuse diagonal", model.fuse_diagonal, "Apply μ₂ to the diagonal too, as JGL's fused penalty does.")
        .with_switch(Field::PenalizeDiagonal, "Penalize diagonal", model.penalize_diagonal, "Apply μ₁ to the diagonal too.")
        .with_path(Field::PairFactors, "Pair factors", kept_factors(model), "A file of row,col,factor lines that scale the penalty of single pairs. Empty for none.")
        .with_switch(Field::Refit, "Refit", model.refit, "Keep the fit's zeros and ties, and estimate the values without shrinkage.")
        .with_text(Field::Latent, "Hidden factors μ₃", model.latent.map(exact).unwrap_or_default(), "The price of factors that link many variables, such as a market or a batch. Larger gives fewer. Empty for none.")
}

impl SettingsForm {
    pub fn new(slots: &'static [Slot], model: Model, settings: Settings) -> Self {
        let title = match slots {
            [Slot::Current] => "Settings",
            [Slot::Left] => "Settings, left solver",
            [Slot::Right] => "Settings, right solver",
            _ => "Settings of both sides",
        };
        let mut form = Form::new(title)
            .with_text(
                Field::Mu1,
                "μ₁",
                exact(model.mu1),
                "The penalty on each edge, in the units of the covariances. Larger gives fewer edges.",
            )
            .with_text(
                Field::Mu2,
                "μ₂",
                exact(model.mu2),
                "The penalty that draws the classes together. 0 fits them separately.",
            )
            .with_text(
                Field::Tolerance,
                "Tolerance",
                exact(settings.tolerance),
                "A run has converged when its KKT residual and duality gap are both at most this.",
            );
        if slots.len() == 1 {
            form = with_solver(form, &settings);
        }
        let seconds = settings.time_limit.map(|limit| exact(limit.as_secs_f64())).unwrap_or_default();
        let form = form
            .with_text(
                Field::MaxIterations,
                "Iteration limit",
                settings.max_iterations,
                "A block stops after this many iterations.",
            )
            .with_text(
                Field::TimeLimit,
                "Time limit",
                seconds,
                "Seconds of solver time. Empty for no limit.",
            );
        Self { form: with_model_options(form, &model), slots, model, settings, checking: None }
    }

    pub fn key(&mut self, key: KeyEvent) -> Outcome {
        self.checking = None;
        self.form.key(key)
    }

    fn read<T>(&self, field: Field, parse: fn(&str) -> Result<T, &'static str>) -> Result<T, Invalid<Field>> {
        parse(self.form.text(field)).map_err(|reason| Invalid::new(field, reason))
    }

    pub fn read_model(&self, classes: usize) -> Result<Model, Invalid<Field>> {
        let mut model = self.model.clone();
        model.mu1 = self.read(Field::Mu1, parse_penalty)?;
        model.mu2 = self.read(Field::Mu2, parse_penalty)?;
        model.penalty = PenaltyKind::ALL[self.form.chosen(Field::Penalty)];
        model.weights = self.read(Field::Weights, parse_weights)?;
        if matches!(&model.weights, ClassWeights::Given(weights) if weights.len() != classes) {
            return Err(Invalid::new(
                Field::Weights,
                format!("Enter {}, one for each class.", counted(classes, "weight")),
            ));
        }
        let has_factors = !self.form.text(Field::Latent).is_empty();
        model.latent = has_factors.then(|| self.read(Field::Latent, parse_latent)).transpose()?;
        model.refit = self.form.is_on(Field::Refit);
        model.fuse_diagonal = self.form.is_on(Field::FuseDiagonal);
        model.penalize_diagonal = self.form.is_on(Field::PenalizeDiagonal);
        if self.form.text(Field::PairFactors).is_empty() {
            model.pair_factors = Arc::default();
        }
        Ok(model)
    }

    pub fn read_settings(&self) -> Result<Settings, Invalid<Field>> {
        let mut settings = self.settings.clone();
        settings.tolerance = self.read(Field::Tolerance, parse_tolerance)?;
        settings.validate().map_err(|error| Invalid::new(Field::Tolerance, worded(error)))?;
        settings.max_iterations = self.read(Field::MaxIterations, parse_count)?;
        let limited = !self.form.text(Field::TimeLimit).is_empty();
        settings.time_limit = limited.then(|| self.read(Field::TimeLimit, parse_seconds)).transpose()?;
        if self.slots.len() == 1 {
            settings.solver = SolverKind::ALL[self.form.chosen(Field::Solver)];
            settings.paper = self.form.is_on(Field::Paper);
            settings.screening = self.form.is_on(Field::Screening);
        }
        if settings.paper && !settings.solver.has_paper_form() {
            return Err(Invalid::new(
                Field::Paper,
                format!("{} has no form as in the paper.", settings.solver.label()),
            ));
        }
        Ok(settings)
    }
}
