//! A dense solver with the matrices it needs, alive only while the block is solved.

use super::Settings;
use crate::linalg::{LinalgError, Stack};
use crate::model::{BlockEstimate, BlockProblem, Certifier, Evidence, Problem, Units};
use crate::solver::{Context, Iterate, Operations, Point, Rules, Solver, Step};

/// An estimate of one block with the terms of its certificate.
#[derive(Clone, Debug)]
pub struct Examined {
    pub estimate: BlockEstimate,
    pub evidence: Evidence,
}

/// Certifies estimates of one block.
pub struct Examiner {
    block: BlockProblem,
    certifier: Certifier,
}

impl Examiner {
    pub fn new(problem: &Problem, variables: &[usize]) -> Self {
        let block = BlockProblem::new(problem, variables, Units::Equilibrated);
        Self { certifier: Certifier::new(&block), block }
    }

    pub fn examine(&mut self, precision: &Stack) -> Examined {
        let (evidence, mut estimate) =
            (self.certifier.examine(&self.block, precision), self.block.extract(precision));
        if evidence.is_positive_definite() {
            estimate.loadings = self.certifier.loadings(&self.block, precision);
        }
        Examined { evidence, estimate }
    }

    /// Examines `start` if that is positive definite, and else the empty graph.
    pub fn examine_start(&mut self, start: Option<&BlockEstimate>) -> Examined {
        let given = start.map(|start| self.examine(&self.block.restrict(start)));
        given
            .filter(|given| given.evidence.is_positive_definite())
            .unwrap_or_else(|| self.examine(&self.block.independent()))
    }

    /// Examines the first positive definite point on the way from `precision` to the empty graph,
    /// which keeps its zeros and ties.
    fn examine_repaired(&mut self, precision: &Stack) -> Examined {
        let independent = self.block.independent();
        for share in [1.0, 0.99, 0.9, 0.7, 0.5, 0.25, 0.1] {
            let mut blend = precision.clone();
            blend
                .iter_mut()
                .zip(independent.iter())
                .for_each(|(own, empty)| *own = share * *own + (1.0 - share) * empty);
            let examined = self.examine(&blend);
            if examined.evidence.is_positive_definite() {
                return examined;
            }
        }
        self.examine(&independent)
    }
}

pub struct DenseEngine {
    solver: Box<dyn Solver>,
    examiner: Examiner,
    /// The block in the data's units, for a solver that follows the paper.
    raw: Option<BlockProblem>,
}

/// What a solver starts from.
#[derive(Clone, Copy)]
pub enum Start<'a> {
    Cold,
    Estimate(&'a BlockEstimate),
    Iterate(&'a Iterate),
}

impl DenseEngine {
    /// `None` if an iterate does not fit the block.
    pub fn new(problem: &Problem, variables: &[usize], settings: &Settings, start: Start) -> Option<Self> {
        let examiner = Examiner::new(problem, variables);
        let raw = settings.paper.then(|| BlockProblem::new(problem, variables, Units::Raw));
        let block = raw.as_ref().unwrap_or(&examiner.block);
        let point = match start {
            Start::Cold => None,
            Start::Estimate(estimate) => Point::warm(block, block.restrict(estimate)),
            Start::Iterate(iterate) => Some(Point::load(block, iterate)?),
        };
        let solver =
            settings.solver.start(block, if settings.paper { Rules::Paper } else { Rules::Tuned }, point);
        Some(Self { solver, examiner, raw })
    }

    fn block(&self) -> &BlockProblem {
        self.raw.as_ref().unwrap_or(&self.examiner.block)
    }

    pub fn step(&mut self, goal: f64) -> Result<(Step, Operations), LinalgError> {
        let mut context = Context {
            block: self.raw.as_ref().unwrap_or(&self.examiner.block),
            goal,
            operations: Operations::default(),
        };
        Ok((self.solver.step(&mut context)?, context.operations))
    }

    pub fn patience(&self) -> u64 {
        self.solver.patience()
    }

    /// The solver's sparse iterate as it is.
    pub fn picture(&self) -> BlockEstimate {
        self.block().extract(self.solver.candidate())
    }

    pub fn iterate(&self) -> Iterate {
        self.solver.point(self.block()).save(self.block())
    }

    /// Certifies the sparse iterate; with `repair`, after making it positive definite.
    pub fn examine(&mut self, repair: bool) -> Examined {
        let candidate = self.solver.candidate();
        let converted =
            self.raw.as_ref().map(|raw| self.examiner.block.to_stack(&raw.to_triangles(candidate, 1), 1));
        let candidate = converted.as_ref().unwrap_or(candidate);
        if repair { self.examiner.examine_repaired(candidate) } else { self.examiner.examine(candidate) }
    }
}
