//! SSNPAL: a proximal augmented Lagrangian method on the dual problem, whose subproblems are
//! solved by semismooth Newton steps, after a warm start by ADMM. Each subproblem minimises the
//! augmented Lagrangian Γ over the multiplier X.

mod newton;
mod outer;
mod schedule;
mod subproblem;

use outer::Lagrangian;

use super::accel::Accel;
use super::admm::Admm;
use super::{Context, Phase, Point, Rules, Solver, Step};
use crate::linalg::{LinalgError, Stack};
use crate::model::BlockProblem;

pub struct Ssnpal {
    rules: Rules,
    stage: Stage,
}

enum Stage {
    WarmStart { solver: Box<dyn Solver>, iterations: u32 },
    Main(Box<Lagrangian>),
}

impl Ssnpal {
    pub fn new(block: &BlockProblem, rules: Rules, point: Option<Point>) -> Self {
        let stage = match point {
            Some(point) if point.phase == Phase::Main => {
                Stage::Main(Box::new(Lagrangian::new(block, rules, point)))
            }
            point => Stage::WarmStart {
                iterations: point.as_ref().map_or(0, |point| point.outer),
                solver: match rules {
                    Rules::Tuned => Box::new(Accel::new(block, point)),
                    Rules::Paper => Box::new(Admm::new(block, rules, point)),
                },
            },
        };
        Self { rules, stage }
    }

    fn current(&self) -> &dyn Solver {
        match &self.stage {
            Stage::WarmStart { solver, .. } => solver.as_ref(),
            Stage::Main(solver) => solver.as_ref(),
        }
    }
}

impl Solver for Ssnpal {
    fn step(&mut self, context: &mut Context) -> Result<Step, LinalgError> {
        let (solver, iterations) = match &mut self.stage {
            Stage::Main(solver) => return solver.step(context),
            Stage::WarmStart { solver, iterations } => (solver, iterations),
        };
        let step = solver.step(context)?;
        *iterations += 1;
        if step.residual > context.goal
            && schedule::is_warm(self.rules, step.residual, *iterations, context.goal)
        {
            let warm = solver.point(context.block);
            let sigma = schedule::first_sigma(self.rules, context.block, warm.sigma);
            let point = Point { sigma, outer: 0, inner: 0, ..warm };
            self.stage = Stage::Main(Box::new(Lagrangian::new(context.block, self.rules, point)));
        }
        Ok(Step { phase: Phase::WarmStart, ..step })
    }

    fn candidate(&self) -> &Stack {
        self.current().candidate()
    }

    fn point(&self, block: &BlockProblem) -> Point {
        let phase = if matches!(self.stage, Stage::Main(_)) { Phase::Main } else { Phase::WarmStart };
        Point { phase, ..self.current().point(block) }
    }

    fn patience(&self) -> u64 {
        self.current().patience()
    }
}
