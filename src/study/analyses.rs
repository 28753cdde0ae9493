//! Planning and running the analyses that a session holds, one of each kind.

use std::sync::Arc;

use super::cautions::tiny_subsamples;
use super::{Study, StudyError};
use crate::advice::Setting;
use crate::analysis::{
    Analysis, Controls, Ending, Findings, Inference, InferencePlan, Progress, Stability, StabilityPlan,
    Sweep, SweepOptions,
};
use crate::session::Session;

/// An analysis with a place in the session.
pub trait Stored: Analysis {
    /// The session's analysis of this kind.
    fn of(session: &Session) -> Option<&Self>;

    /// Where the session keeps it.
    fn place_in(session: &mut Session) -> &mut Option<Self>;
}

impl Stored for Sweep {
    fn of(session: &Session) -> Option<&Self> {
        session.sweep.as_ref()
    }

    fn place_in(session: &mut Session) -> &mut Option<Self> {
        &mut session.sweep
    }
}

impl Stored for Stability {
    fn of(session: &Session) -> Option<&Self> {
        session.stability.as_ref()
    }

    fn place_in(session: &mut Session) -> &mut Option<Self> {
        &mut session.stability
    }
}

impl Stored for Inference {
    fn of(session: &Session) -> Option<&Self> {
        session.inference.as_ref()
    }

    fn place_in(session: &mut Session) -> &mut Option<Self> {
        &mut session.inference
    }
}

/// The kinds of analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A [`Sweep`].
    Sweep,
    /// A [`Stability`] analysis.
    Stability,
    /// An [`Inference`].
    Inference,
}

impl Kind {
    /// The analysis that a session is a shard of, or else the first that it holds.
    pub fn foremost(session: &Session) -> Option<Self> {
        let held = [
            (Self::Sweep, Sweep::of(session).map(Analysis::shard)),
            (Self::Stability, Stability::of(session).map(Analysis::shard)),
            (Self::Inference, Inference::of(session).map(Analysis::shard)),
        ];
        let sharded = held.iter().find(|(_, shard)| shard.flatten().is_some());
        sharded.or_else(|| held.iter().find(|(_, shard)| shard.is_some())).map(|&(kind, _)| kind)
    }
}

/// The state of an analysis at work.
pub struct Update<'a, A: Analysis> {
    /// With every unit that has finished.
    pub analysis: &'a A,
    /// The units that have begun.
    pub under_way: &'a [A::Unit],
    /// How far it has come.
    pub progress: Progress,
    session: &'a Session,
}

impl<A: Stored> Update<'_, A> {
    /// The session as it would be saved now.
    pub fn session(&self) -> Session {
        let mut session = self.session.clone();
        *A::place_in(&mut session) = Some(self.analysis.clone());
        session
    }
}

impl Study {
    /// Puts a new sweep of the session's model in place of any other. [`run`](Self::run) computes it.
    pub fn plan_sweep(&mut self, options: &SweepOptions) -> Result<&mut Sweep, StudyError> {
        let (data, Session { model, settings, .. }) = (self.data()?, &self.session);
        let mut sweep = Sweep::new(options.plan(data, model)?, model, settings, data)?;
        if options.ends_early() {
            sweep.end_early(data.covariances.samples());
        }
        // The sweep chooses its own.
        self.caution(Setting::Mu1, None);
        Ok(self.session.sweep.insert(sweep))
    }

    /// Puts a new stability analysis of the session's model in place of any other.
    pub fn plan_stability(&mut self, plan: StabilityPlan) -> Result<&mut Stability, StudyError> {
        let stability = Stability::new(plan, &self.session.model, &self.session.settings, self.data()?)?;
        self.caution(Setting::Fraction, tiny_subsamples(&stability, &self.data()?.covariances));
        Ok(self.session.stability.insert(stability))
    }

    /// Puts a new inference in place of any other. It needs no model.
    ///
    /// ```
    /// use cmggm::study::*;
    ///
    /// let mut spec = DataSpec::demo();
    /// spec.columns = vec!["2:9".into()];
    /// let mut study = Study::load(spec, &ModelOptions::default(), Default::default(), &LoadProgress::default())?;
    /// let mut plan = InferencePlan::default();
    /// (plan.block, plan.permutations) = (Some(10), Some(39));
    /// study.plan_inference(plan)?;
    /// study.run::<Inference>(&Controls::new(2, &|| false), |_| {})?;
    /// println!("{}", study.findings().expect("it was not interrupted").verdict());
    /// # Ok::<(), StudyError>(())
    /// ```
    pub fn plan_inference(&mut self, plan: InferencePlan) -> Result<&mut Inference, StudyError> {
        let inference = Inference::new(plan, self.data()?)?;
        Ok(self.session.inference.insert(inference))
    }

    /// Like [`plan_inference`](Self::plan_inference), but keeps the permutations of one that differs only in its rates.
    pub fn revise_inference(&mut self, plan: InferencePlan) -> Result<&mut Inference, StudyError> {
        let mut revised = Inference::new(plan, self.data()?)?;
        if let Some(mut earlier) = self.session.inference.take()
            && earlier.absorb(revised.clone()).is_ok()
        {
            earlier.set_shard(None);
            revised = earlier;
        }
        Ok(self.session.inference.insert(revised))
    }

    /// What the session's inference found, once it is finished.
    pub fn findings(&self) -> Option<&Arc<Findings>> {
        self.session.inference.as_ref()?.findings()
    }

    /// The session's analysis of one kind.
    pub fn analysis<A: Stored>(&self) -> Result<&A, StudyError> {
        A::of(&self.session).ok_or(StudyError::NoAnalysis(A::NOUN))
    }

    /// The same, to change its limits, its shard or its growth.
    pub fn analysis_mut<A: Stored>(&mut self) -> Result<&mut A, StudyError> {
        A::place_in(&mut self.session).as_mut().ok_or(StudyError::NoAnalysis(A::NOUN))
    }

    /// Does what is missing of the session's analysis of one kind. What has finished is kept, even after an error.
    ///
    /// `observe` is called on this thread whenever units start or finish.
    pub fn run<A: Stored>(
        &mut self,
        controls: &Controls,
        mut observe: impl FnMut(&Update<A>),
    ) -> Result<Ending, StudyError> {
        let data = self.data()?.clone();
        let mut analysis = A::place_in(&mut self.session).take().ok_or(StudyError::NoAnalysis(A::NOUN))?;
        let ending = analysis.run(&data, controls, |analysis, under_way| {
            let progress = analysis.progress(controls.threads);
            observe(&Update { analysis, under_way, progress, session: &self.session });
        });
        *A::place_in(&mut self.session) = Some(analysis);
        Ok(ending?)
    }
}
