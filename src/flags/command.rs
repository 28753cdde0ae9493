//! The way back from a model and its settings to a command line.

use std::path::Path;

use itertools::Itertools;

use crate::data::DataSpec;
use crate::fit::Settings;
use crate::model::{ClassWeights, Model};
use crate::report::PAIR_FACTORS_FILE;

/// The `cmggm fit` command that repeats a run, quoted for a POSIX shell and without flags at their defaults.
///
/// A session keeps the pair factors but not the name of their file. Without `pair_factors`, the command names the
/// copy that every export of such a model includes.
pub fn fit_command(data: &DataSpec, model: &Model, settings: &Settings, pair_factors: Option<&Path>) -> String {
    let mut words = Words(vec!["cmggm".to_owned(), "fit".to_owned()]);
    words.0.extend(data.to_arguments());
    words.model(model, pair_factors.unwrap_or(Path::new(PAIR_FACTORS_FILE)));
    words.settings(settings);
    words.0.iter().map(|word| quoted(word)).join(" ")
}

struct Words(Vec<String>);

impl Words {
    fn model(&mut self, model: &Model, pair_factors: &Path) {
        self.option("--mu1", format!("{:?}", model.mu1));
        self.option("--mu2", format!("{:?}", model.mu2));
        if model.penalty != Model::new(0.0, 0.0).penalty {
            self.option("--penalty", model.penalty.name());
        }
        if model.weights != ClassWeights::Equal {
            self.option("--weights", &model.weights);
        }
        self.switch("--fuse-diagonal", model.fuse_diagonal);
        self.switch("--penalize-diagonal", model.penalize_diagonal);
        if !model.pair_factors.is_empty() {
            self.option("--pair-factors", pair_factors.display());
        }
    }

    fn settings(&mut self, settings: &Settings) {
        let defaults = Settings::default();
        if settings.solver != defaults.solver {
            self.option("--solver", settings.solver.name());
        }
        self.switch("--paper", settings.paper);
        if settings.tolerance != defaults.tolerance {
            self.option("--tol", format!("{:e}", settings.tolerance));
        }
        if settings.max_iterations != defaults.max_iterations {
            self.option("--max-iter", settings.max_iterations);
        }
        if let Some(limit) = settings.time_limit {
            self.option("--time-limit", limit.as_secs_f64());
        }
        self.switch("--no-screening", !settings.screening);
    }

    fn option(&mut self, flag: &str, value: impl ToString) {
        self.0.extend([flag.to_owned(), value.to_string()]);
    }

    fn switch(&mut self, flag: &str, on: bool) {
        self.0.extend(on.then(|| flag.to_owned()));
    }
}

fn quoted(word: &str) -> String {
    // No argument can hold a NUL, the one character that cannot be quoted.
    shlex::try_quote(&word.replace('\0', "")).map(String::from).unwrap_or_default()
}
