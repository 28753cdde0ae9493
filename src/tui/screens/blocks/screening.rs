//! The blocks at the model's penalties, kept up to date in the background.
//!
//! A block tree answers for every μ₁, so the data is scanned again only when something else changes.

use std::sync::Arc;

use crate::model::{BlockTree, CurvePoint, Model, Partition, Problem};
use crate::tui::context::Context;
use crate::tui::jobs::JobHandle;
use crate::tui::wording::worded;

pub enum Event {
    Tree(Arc<BlockTree>, Vec<CurvePoint>),
    Partition(Partition),
    Failed(String),
}

/// A job and the question it was asked. Replacing it drops the outdated answer.
struct Asked<Question> {
    question: Question,
    job: JobHandle,
}

#[derive(Default)]
pub struct Screening {
    /// Asked with μ₁ set to zero, as it plays no part.
    tree_job: Option<Asked<Model>>,
    tree: Option<Arc<BlockTree>>,
    curve: Vec<CurvePoint>,
    partition_job: Option<Asked<f64>>,
    /// Stays on show until the next one comes, so that the picture does not flicker.
    partition: Option<Partition>,
    failure: Option<String>,
}

impl Screening {
    pub fn partition(&self) -> Option<&Partition> {
        self.partition.as_ref()
    }

    /// The mergers of blocks, as μ₁ falls.
    pub fn curve(&self) -> &[CurvePoint] {
        &self.curve
    }

    pub fn failure(&self) -> Option<&str> {
        self.failure.as_deref()
    }

    /// Whether what is on show is about to be replaced.
    pub fn is_working(&self) -> bool {
        self.tree_job.as_ref().is_some_and(|asked| asked.job.is_running())
    }

    pub(super) fn receive(&mut self, event: Event) {
        match event {
            Event::Tree(tree, curve) => (self.tree, self.curve, self.failure) = (Some(tree), curve, None),
            Event::Partition(partition) => self.partition = Some(partition),
            Event::Failed(reason) => (self.partition, self.failure) = (None, Some(reason)),
        }
    }

    pub(super) fn follow(&mut self, context: &mut Context) {
        let (Some(dataset), Some(model)) = (context.workspace.dataset(), context.workspace.model()) else {
            return;
        };
        let (covariances, mu1) = (dataset.covariances.clone(), model.mu1);
        let question = Model { mu1: 0.0, ..model.clone() };
        if self.tree_job.as_ref().is_none_or(|asked| asked.question != question) {
            // Any positive μ₁ will do; at zero the problem may be refused as unbounded.
            let model = Model { mu1: 1.0, ..question.clone() };
            let threads = context.workspace.threads().clone();
            let job = context.spawn(move |job| match Problem::new(covariances, model) {
                Ok(problem) => {
                    if let Some(tree) = threads.install(|| BlockTree::build(&problem, &|| job.should_stop()))
                    {
                        let curve = tree.curve();
                        job.send(Event::Tree(Arc::new(tree), curve));
                    }
                }
                Err(error) => job.send(Event::Failed(worded(error))),
            });
            (self.tree_job, self.tree, self.partition_job) = (Some(Asked { question, job }), None, None);
        }
        if let Some(tree) = self.tree.clone()
            && self.partition_job.as_ref().is_none_or(|asked| asked.question != mu1)
        {
            let job = context.spawn(move |job| job.send(Event::Partition(tree.partition_at(mu1))));
            self.partition_job = Some(Asked { question: mu1, job });
        }
    }
}
