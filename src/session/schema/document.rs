//! The top of the file: its version, its data and its parts.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::estimate::Estimate;
use super::figures::{self, Figures};
use super::inference::Inference;
use super::model::{Model, Settings};
use super::note::Note;
use super::run::Run;
use super::stability::Stability;
use super::sweep::Sweep;
use super::text::{line_each, one_line};
use super::{Checked, Shape, Within, check, is_default};
use crate::data;
use crate::model::MAX_CLASSES;
use crate::session::{self, Session, paths};

const VERSION: u32 = 1;

/// Checked as soon as it is read, before anything that a newer format may spell differently.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
struct Version;

impl From<Version> for u32 {
    fn from(_: Version) -> Self {
        VERSION
    }
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Checked<Self> {
        let advice = if version > VERSION { "; upgrade cmggm" } else { "" };
        check(version == VERSION, || {
            format!("the file has format version {version}, and this program reads version {VERSION}{advice}")
        })?;
        Ok(Self)
    }
}

stored_struct!(Annotation for data::Annotation {
    title: String,
    #[serde(serialize_with = "one_line")]
    labels: Vec<String>,
    #[serde(serialize_with = "one_line")]
    of_variable: Vec<Option<usize>>,
});

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Data {
    title: String,
    /// The command-line words that read the data. The flags are as permanent as this format.
    #[serde(serialize_with = "one_line")]
    arguments: Vec<String>,
    fingerprint: String,
    #[serde(serialize_with = "one_line")]
    classes: Vec<String>,
    #[serde(serialize_with = "one_line")]
    samples: Vec<usize>,
    #[serde(serialize_with = "one_line")]
    variables: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty", serialize_with = "line_each")]
    notes: Vec<Note>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    annotation: Option<Annotation>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    truth: Option<Estimate>,
}

impl Data {
    fn check(&self) -> Checked<()> {
        for (part, names) in [("classes", &self.classes), ("variables", &self.variables)] {
            check(!names.is_empty() && names.iter().all_unique(), || {
                format!("{part}: there must be at least one name, and none twice")
            })?;
        }
        check(self.classes.len() <= MAX_CLASSES, || format!("classes: there can be at most {MAX_CLASSES}"))?;
        let possible = |&rows: &usize| rows > 0 && rows.checked_mul(self.classes.len()).is_some();
        check(self.samples.len() == self.classes.len() && self.samples.iter().all(possible), || {
            "samples: there must be one number of rows a class".into()
        })?;
        let fits = |annotation: &Annotation| {
            annotation.of_variable.len() == self.variables.len()
                && annotation.of_variable.iter().flatten().all(|&label| label < annotation.labels.len())
        };
        check(self.annotation.as_ref().is_none_or(fits), || {
            "annotation: each variable needs the index of a label, or None".into()
        })
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct View {
    #[serde(skip_serializing_if = "Option::is_none")]
    screen: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    current: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    left: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    right: Option<usize>,
}

impl View {
    fn store(view: &session::View) -> Self {
        let [left, right] = view.compared;
        Self { screen: view.screen.clone(), current: view.current, left, right }
    }

    /// Forgets a run that is not there, so that runs can be deleted by hand.
    fn restore(self, runs: usize) -> session::View {
        let existing = |run: Option<usize>| run.filter(|&run| run < runs);
        let compared = [self.left, self.right].map(existing);
        session::View { screen: self.screen, current: existing(self.current), compared }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Session", deny_unknown_fields)]
pub(super) struct Document {
    version: Version,
    #[serde(default)]
    written_by: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    autosave_of: Option<String>,
    data: Data,
    model: Model,
    settings: Settings,
    #[serde(default, skip_serializing_if = "is_default", serialize_with = "one_line")]
    view: View,
    #[serde(default, skip_serializing_if = "Figures::is_empty", serialize_with = "one_line")]
    figures: Figures,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    runs: Vec<Run>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sweep: Option<Sweep>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stability: Option<Stability>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    inference: Option<Inference>,
}

impl Document {
    pub fn store(session: &Session, folder: &Path) -> Self {
        let relative = |path: &Path| paths::relative(path, folder);
        Self {
            version: Version,
            written_by: concat!("cmggm ", env!("CARGO_PKG_VERSION")).into(),
            autosave_of: session.autosave_of.as_deref().map(|path| relative(path).display().to_string()),
            data: Data {
                title: session.title.clone(),
                arguments: session.spec.map_paths(relative).to_arguments(),
                fingerprint: session.fingerprint.to_string(),
                classes: session.classes.clone(),
                samples: session.samples.clone(),
                variables: session.variables.clone(),
                notes: session.notes.iter().map(Note::store).collect(),
                annotation: session.annotation.clone().map(Into::into),
                truth: session.truth.as_deref().map(Estimate::store),
            },
            model: Model::store(&session.model),
            settings: Settings::store(&session.settings),
            view: View::store(&session.view),
            figures: figures::store(&session.figures),
            runs: session.runs.iter().map(Run::store).collect(),
            sweep: session.sweep.as_ref().map(Sweep::store),
            stability: session.stability.as_ref().map(Stability::store),
            inference: session.inference.as_ref().map(Inference::store),
        }
    }

    pub fn restore(self, folder: &Path) -> Checked<Session> {
        let data = self.data;
        data.check().within("data")?;
        let shape = Shape { classes: &data.classes, samples: &data.samples, variables: data.variables.len() };
        let absolute = |path: &Path| paths::absolute(path, folder);
        let spec = data::DataSpec::from_arguments(&data.arguments)
            .map_err(|error| error.to_string())
            .within("data: arguments")?;
        let runs: Vec<_> = (self.runs.into_iter().enumerate())
            .map(|(index, run)| run.restore(shape).within(format_args!("runs[{index}]")))
            .try_collect()?;
        Ok(Session {
            spec: spec.map_paths(absolute),
            fingerprint: data.fingerprint.parse().within("data: fingerprint")?,
            title: data.title,
            notes: data.notes.into_iter().map(Note::restore).collect::<Checked<_>>().within("data: notes")?,
            annotation: data.annotation.map(Into::into),
            truth: data
                .truth
                .map(|truth| truth.restore(shape))
                .transpose()
                .within("data: truth")?
                .map(Arc::new),
            model: self.model.restore(shape)?,
            settings: self.settings.restore()?,
            view: self.view.restore(runs.len()),
            figures: figures::restore(&self.figures, &data.classes).within("figures")?,
            runs,
            sweep: self.sweep.map(|sweep| sweep.restore(shape)).transpose().within("sweep")?,
            stability: self
                .stability
                .map(|stability| stability.restore(shape))
                .transpose()
                .within("stability")?,
            inference: self
                .inference
                .map(|inference| inference.restore(shape, &data.variables))
                .transpose()
                .within("inference")?,
            autosave_of: self.autosave_of.map(|path| absolute(&PathBuf::from(path))),
            classes: data.classes,
            variables: data.variables,
            samples: data.samples,
        })
    }
}
