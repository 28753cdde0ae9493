//! The way back from a model and its settings to a command line.

use std::path::Path;

use crate::analysis::{Criterion, FoldOrder, InferencePlan, ParameterCount, Stability, Sweep};
use crate::data::DataSpec;
use crate::fit::Settings;
use crate::model::{ClassWeights, Model};
use crate::text::shell_line;

/// Writes the commands that repeat work on one data set, quoted for a POSIX shell and without flags at their defaults.
#[derive(Clone, Copy)]
pub struct Commands<'a> {
    pub data: &'a DataSpec,
    /// Where a model's pair factors are, if it has any.
    pub pair_factors: &'a Path,
}

impl Commands<'_> {
    pub fn fit(&self, model: &Model, settings: &Settings) -> String {
        let mut words = self.begin("fit");
        words.penalties(model);
        self.end(words, model, settings)
    }

    pub fn sweep(&self, sweep: &Sweep) -> String {
        let (mut words, plan) = (self.begin("sweep"), &sweep.plan);
        words.option("--mu1", &plan.grid.mu1);
        words.option("--mu2", &plan.grid.mu2);
        plan.latent.iter().for_each(|axis| words.option("--latent", axis));
        words.option("--criterion", plan.criterion.name());
        match plan.criterion {
            Criterion::CrossValidation => {
                words.option("--folds", plan.folds);
                words.option("--fold-order", plan.fold_order.name());
                if plan.fold_order == FoldOrder::Shuffled {
                    words.option("--seed", plan.seed);
                }
            }
            Criterion::Ebic => words.option("--gamma", plan.gamma),
            Criterion::Bic | Criterion::Aic => {}
        }
        if plan.count != ParameterCount::default() {
            words.option("--count", plan.count.name());
        }
        self.end(words, &sweep.model, &sweep.settings)
    }

    pub fn stability(&self, stability: &Stability) -> String {
        let mut words = self.begin("stability");
        words.option("--subsamples", stability.plan.subsamples);
        words.option("--fraction", stability.plan.fraction);
        words.option("--seed", stability.plan.seed);
        words.penalties(&stability.model);
        self.end(words, &stability.model, &stability.settings)
    }

    pub fn infer(&self, plan: &InferencePlan) -> String {
        let mut words = self.begin("infer");
        words.option("--fdr", plan.fdr);
        if plan.edge_fdr != InferencePlan::default().edge_fdr {
            words.option("--edge-fdr", plan.edge_fdr);
        }
        plan.permutations.iter().for_each(|count| words.option("--permutations", count));
        plan.block.iter().for_each(|rows| words.option("--block", rows));
        words.option("--seed", plan.seed);
        shell_line(&words.0)
    }

    fn begin(&self, subcommand: &str) -> Words {
        // A session's paths are absolute; a report that is passed on need not show the user's folders.
        let here = std::env::current_dir().unwrap_or_default();
        let data = self.data.map_paths(|path| path.strip_prefix(&here).unwrap_or(path).to_owned());
        Words([vec!["cmggm".to_owned(), subcommand.to_owned()], data.to_arguments()].concat())
    }

    fn end(&self, mut words: Words, model: &Model, settings: &Settings) -> String {
        words.model(model, self.pair_factors);
        words.settings(settings);
        shell_line(&words.0)
    }
}

struct Words(Vec<String>);

impl Words {
    fn penalties(&mut self, model: &Model) {
        self.option("--mu1", format!("{:?}", model.mu1));
        self.option("--mu2", format!("{:?}", model.mu2));
        model.latent.iter().for_each(|mu3| self.option("--latent", format!("{mu3:?}")));
    }

    fn model(&mut self, model: &Model, pair_factors: &Path) {
        if model.penalty != Model::new(0.0, 0.0).penalty {
            self.option("--penalty", model.penalty.name());
        }
        if model.weights != ClassWeights::Equal {
            self.option("--weights", &model.weights);
        }
        self.switch("--refit", model.refit);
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
