//! The one rule for what belongs in the same session, and the ways of joining that follow it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Stored, Study, StudyError};
use crate::analysis::{Inference, Stability, Sweep};
use crate::report::spare_inputs;
use crate::session::{self, Run, Session, SessionFile};

impl Study {
    /// Saves the study. A session that is already at `path` keeps its work, as in [`move_into`](Self::move_into).
    pub fn save(&mut self, path: &Path) -> Result<(), StudyError> {
        Ok(self.move_into(path)?.save(&self.session)?)
    }

    /// Locks `path` for saving, and takes in the work of a session that is there.
    ///
    /// Nothing in that file is lost. It is refused if its data or truth differs from the study's, or if
    /// both have an analysis of one kind and these are not copies of the same one.
    pub fn move_into(&mut self, path: &Path) -> Result<SessionFile, StudyError> {
        spare_inputs(path, &self.sources())?;
        let (file, earlier) = session::open_or_create(path)?;
        if let Some(earlier) = earlier {
            let refusal = |difference| StudyError::OtherWork { path: path.into(), difference };
            self.session = joined(earlier, self.session.clone()).map_err(refusal)?;
        }
        // New cells are scored against the truth that the earlier ones were.
        if let Some(data) = self.data.as_mut().filter(|data| data.truth != self.session.truth) {
            Arc::make_mut(data).truth = self.session.truth.clone();
        }
        self.session_files.push(path.into());
        Ok(file)
    }

    /// Adds the finished units of the study's analyses to the session in `file`, and changes nothing else.
    ///
    /// It is refused, as in [`move_into`](Self::move_into), if that session holds other work.
    pub fn save_units(&self, file: &mut SessionFile) -> Result<(), StudyError> {
        file.claim()?;
        let (mut ours, mut saved) = (self.session.clone(), session::read(file.path())?);
        admit(&mut ours, &saved)
            .and_then(|()| join_analyses(&mut ours, &mut saved))
            .map_err(|difference| StudyError::OtherWork { path: file.path().into(), difference })?;
        Ok(file.save(&saved)?)
    }

    /// Joins the shards of an analysis, and saves that at `target`. A session that is there keeps its
    /// runs, and any units of the same analysis.
    pub fn merge<A: Stored>(target: &Path, shards: &[PathBuf]) -> Result<(Self, SessionFile), StudyError> {
        let (mut file, saved) = session::open_or_create(target)?;
        let nothing_in = |path: &Path| StudyError::NothingToMerge { path: path.into(), noun: A::NOUN };
        let (first, mut merged) = match (saved, shards) {
            (Some(saved), _) => (target, saved),
            (None, [first, ..]) => (first.as_path(), Self::open(first)?.session),
            (None, []) => return Err(nothing_in(target)),
        };
        let mut whole = None;
        for path in shards {
            let mut shard = session::read(path)?;
            let part = A::place_in(&mut shard).take().ok_or_else(|| nothing_in(path))?;
            admit(&mut merged, &shard)
                .and_then(|()| absorb(A::place_in(&mut merged), Some(part.clone())))
                .and_then(|()| absorb(&mut whole, Some(part)))
                .map_err(|difference| unrelated::<A>(first, path, difference))?;
        }
        // The target may be an older merge of these very shards, which only all of them together improve on.
        absorb(A::place_in(&mut merged), whole)
            .map_err(|difference| unrelated::<A>(first, first, difference))?;

        let session_files = [shards, &[target.into()]].concat();
        let mut study = Self { session_files, ..merged.into() };
        study.analysis_mut::<A>()?.set_shard(None);
        file.save(&study.session)?;
        Ok((study, file))
    }
}

fn unrelated<A: Stored>(first: &Path, other: &Path, difference: String) -> StudyError {
    StudyError::Unrelated { first: first.into(), other: other.into(), noun: A::NOUN, difference }
}

/// The rule: results belong together if they come from the same numbers and are scored against the same
/// truth. `session` takes the labels, the truth and the figures' options that only `other` has.
fn admit(session: &mut Session, other: &Session) -> Result<(), String> {
    if session.fingerprint != other.fingerprint {
        return Err("the data differs".into());
    }
    if session.truth.as_ref().zip(other.truth.as_ref()).is_some_and(|(ours, theirs)| ours != theirs) {
        return Err("the truth differs".into());
    }
    session.truth = session.truth.take().or_else(|| other.truth.clone());
    session.annotation = session.annotation.take().or_else(|| other.annotation.clone());
    session.figures = std::mem::take(&mut session.figures).or(other.figures.clone());
    Ok(())
}

/// The work of both, on the data as `newer` describes it.
fn joined(mut earlier: Session, mut newer: Session) -> Result<Session, String> {
    admit(&mut newer, &earlier)?;
    join_analyses(&mut earlier, &mut newer)?;
    let is_same = |a: &Run, b: &Run| {
        (&a.name, &a.model, &a.settings, a.summary) == (&b.name, &b.model, &b.settings, b.summary)
    };
    for (index, run) in newer.runs.drain(..).enumerate() {
        let place = earlier.runs.iter().position(|known| is_same(known, &run)).unwrap_or_else(|| {
            earlier.runs.push(run);
            earlier.runs.len() - 1
        });
        if newer.view.current == Some(index) {
            earlier.view.current = Some(place);
        }
    }
    let Session { runs, view, model, settings, autosave_of, .. } = earlier;
    Ok(Session { runs, view, model, settings, autosave_of, ..newer })
}

fn join_analyses(earlier: &mut Session, newer: &mut Session) -> Result<(), String> {
    carry_on::<Sweep>(earlier, newer)?;
    carry_on::<Stability>(earlier, newer)?;
    carry_on::<Inference>(earlier, newer)
}

/// Leaves `newer` with the units of both, as after a requeued job.
fn carry_on<A: Stored>(earlier: &mut Session, newer: &mut Session) -> Result<(), String> {
    let (mut known, added) = (A::place_in(earlier).take(), A::place_in(newer).take());
    let same_shard = known.as_ref().zip(added.as_ref()).is_none_or(|(a, b)| a.shard() == b.shard());
    absorb(&mut known, added)?;
    *A::place_in(newer) = known;
    if same_shard { Ok(()) } else { Err("the shards differ".into()) }
}

fn absorb<A: Stored>(known: &mut Option<A>, newer: Option<A>) -> Result<(), String> {
    match (known.as_mut(), newer) {
        (Some(known), Some(newer)) => return known.absorb(newer),
        (None, newer) => *known = newer,
        (Some(_), None) => {}
    }
    Ok(())
}
