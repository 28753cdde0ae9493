//! Data being set up. Every change reads it again in the background, so what the screen says
//! about classes and variables is what a solve will get.

use std::sync::Arc;

use super::event::Event;
use super::guess::{Guess, candidates, guess};
use super::loaded::Loaded;
use crate::data::{
    self, ColumnKind, DataError, DataSpec, Dataset, LoadProgress, Preview, PreviewColumn, Source,
};
use crate::study::Study;
use crate::tui::context::Context;
use crate::tui::jobs::JobHandle;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::wording::worded;
use crate::tui::workspace::{DataState, Workspace};

/// What follows a successful load.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum WhenRead {
    #[default]
    Wait,
    /// Start a session on the data.
    Adopt,
    /// Start a session, solve, and show the edges.
    Analyse,
}

/// A load under way. Dropping it stops the reader.
pub struct Loading {
    pub progress: Arc<LoadProgress>,
    job: JobHandle,
}

impl Drop for Loading {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

pub enum Reading {
    /// The load waits for the preview, which suggests a class column.
    Previewing,
    Loading(Loading),
    Ready(Loaded),
    Failed(String),
    Cancelled,
    /// The open session's data is being read again.
    Awaited,
    /// The open session's data is not where it was, or has changed.
    Missing,
}

/// The part that a column of the file plays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ColumnUse {
    Variable,
    Class,
    Date,
    /// By the user's choice.
    LeftOut,
    /// By the reader, or by a limit on the variables.
    Unused,
}

pub struct Draft {
    pub spec: DataSpec,
    pub reading: Reading,
    /// The first file's columns and first rows.
    pub preview: Option<Result<Preview, String>>,
    pub cursor: Cursor,
    pub(super) when_read: WhenRead,
    previewing: Option<JobHandle>,
    /// Whether the class column is still to be guessed from the preview.
    guessing: bool,
}

impl Draft {
    fn new(spec: DataSpec, reading: Reading) -> Self {
        Self {
            spec,
            reading,
            preview: None,
            cursor: Cursor::default(),
            when_read: WhenRead::Wait,
            previewing: None,
            guessing: false,
        }
    }

    /// Files whose classes the user has said nothing about yet.
    pub(super) fn guess(spec: DataSpec, when_read: WhenRead, context: &mut Context) -> Self {
        // Several files are one class each.
        let guessing = matches!(&spec.source, Source::Files(paths) if paths.len() == 1);
        let mut draft = Self { guessing, when_read, ..Self::new(spec, Reading::Previewing) };
        draft.attend(context);
        draft
    }

    pub(super) fn read(spec: DataSpec, when_read: WhenRead, context: &mut Context) -> Self {
        let mut draft = Self::new(spec, Reading::Cancelled);
        draft.read_again(when_read, context);
        draft
    }

    pub(super) fn of_session(workspace: &Workspace) -> Option<Self> {
        let spec = &workspace.session()?.spec;
        let reading = match workspace.data_state() {
            DataState::Ready(dataset) => Reading::Ready(Loaded::new(dataset.clone())),
            DataState::Loading => Reading::Awaited,
            DataState::Lost => Reading::Missing,
        };
        Some(Self::new(spec.clone(), reading))
    }

    pub fn dataset(&self) -> Option<&Arc<Dataset>> {
        match &self.reading {
            Reading::Ready(loaded) => Some(&loaded.dataset),
            _ => None,
        }
    }

    /// Whether this is the open session's data, read in the same way.
    pub fn is_open_in(&self, workspace: &Workspace) -> bool {
        self.dataset().zip(workspace.dataset()).is_some_and(|(own, open)| Arc::ptr_eq(own, open))
    }

    pub fn is_busy(&self) -> bool {
        matches!(self.reading, Reading::Previewing | Reading::Loading(_))
    }

    pub fn columns(&self) -> &[PreviewColumn] {
        match &self.preview {
            Some(Ok(preview)) => &preview.columns,
            _ => &[],
        }
    }

    /// The columns that look like classes, but are not.
    pub fn other_likely_groups(&self) -> impl Iterator<Item = &PreviewColumn> {
        let likely = self.preview.iter().flatten().flat_map(candidates);
        likely.map(|column| &self.columns()[column]).filter(|column| self.use_of(column) == ColumnUse::Unused)
    }

    /// Whether it would take a new session to analyse this data, in place of the open one.
    pub fn is_unapplied(&self, workspace: &Workspace) -> bool {
        let is_sessions =
            matches!(self.reading, Reading::Awaited | Reading::Missing) || self.is_open_in(workspace);
        workspace.session().is_some() && !is_sessions && self.when_read == WhenRead::Wait
    }

    pub(super) fn selected_column(&self) -> Option<&PreviewColumn> {
        self.cursor.selected(self.columns().len()).map(|index| &self.columns()[index])
    }

    pub fn use_of(&self, column: &PreviewColumn) -> ColumnUse {
        let is_variable = match &self.reading {
            Reading::Ready(loaded) => Some(loaded.variables.contains(&column.name)),
            _ => None,
        };
        let is_group =
            self.spec.group.as_ref().is_some_and(|group| group.to_lowercase() == column.name.to_lowercase());
        match column.kind {
            _ if is_variable == Some(true) => ColumnUse::Variable,
            _ if is_group => ColumnUse::Class,
            _ if self.spec.exclude.contains(&column.name) => ColumnUse::LeftOut,
            ColumnKind::Date => ColumnUse::Date,
            ColumnKind::Number if is_variable.is_none() => ColumnUse::Variable,
            _ => ColumnUse::Unused,
        }
    }

    pub(super) fn change(&mut self, spec: DataSpec, context: &mut Context) {
        if spec.transpose != self.spec.transpose || spec.dialect != self.spec.dialect {
            (self.preview, self.previewing) = (None, None);
        }
        (self.spec, self.guessing) = (spec, false);
        // Undoing a change leads back to the open session, not to a copy that would replace it.
        let unchanged = context.workspace.session().is_some_and(|session| session.spec == self.spec);
        match context.workspace.dataset().filter(|_| unchanged) {
            Some(dataset) => self.reading = Reading::Ready(Loaded::new(dataset.clone())),
            None => self.read_again(WhenRead::Wait, context),
        }
    }

    /// Reads the data, and tries again for a preview that failed.
    fn read_again(&mut self, when_read: WhenRead, context: &mut Context) {
        self.preview.take_if(|preview| preview.is_err());
        self.load(when_read, context);
    }

    fn load(&mut self, when_read: WhenRead, context: &mut Context) {
        let progress = Arc::new(LoadProgress::default());
        let (spec, watched) = (self.spec.clone(), progress.clone());
        let job = context.spawn(move |job| {
            let loaded = Study::read_data(&spec, &watched).map(Loaded::new);
            job.send(Event::Loaded(loaded.map_err(worded)));
        });
        self.reading = Reading::Loading(Loading { progress, job });
        self.when_read = when_read;
    }

    /// Tries a stopped or failed load again, and leaves the result for the user to look at.
    pub(super) fn retry(&mut self, context: &mut Context) {
        if self.guessing {
            self.reading = Reading::Previewing;
        } else {
            self.read_again(WhenRead::Wait, context);
        }
    }

    pub(super) fn cancel(&mut self) {
        (self.reading, self.when_read) = (Reading::Cancelled, WhenRead::Wait);
    }

    pub(super) fn loaded(&mut self, loaded: Result<Loaded, String>) -> WhenRead {
        self.reading = loaded.map_or_else(Reading::Failed, Reading::Ready);
        std::mem::take(&mut self.when_read)
    }

    pub(super) fn previewed(&mut self, preview: Result<Preview, String>, context: &mut Context) -> Guess {
        let guessed = preview.as_ref().ok().filter(|_| self.guessing).map_or(Guess::Nothing, guess);
        (self.preview, self.previewing, self.guessing) = (Some(preview), None, false);
        if let Guess::Column(column) = guessed {
            self.take_classes_from(column);
        }
        if matches!((&guessed, self.when_read), (Guess::Ask(..), _) | (Guess::Column(_), WhenRead::Adopt)) {
            self.when_read = WhenRead::Wait;
        }
        if matches!(self.reading, Reading::Previewing) {
            self.load(self.when_read, context);
        }
        guessed
    }

    pub(super) fn take_classes_from(&mut self, column: usize) {
        let len = self.columns().len();
        self.spec.group = Some(self.columns()[column].name.clone());
        self.cursor.select(column, len, len);
    }

    /// Starts the preview when it is first looked at, and notices a job that died without an answer.
    pub(super) fn attend(&mut self, context: &mut Context) {
        if matches!(&self.reading, Reading::Loading(loading) if !loading.job.is_running()) {
            self.cancel();
        }
        if self.previewing.as_ref().is_some_and(|job| !job.is_running()) {
            self.previewed(Err("There is no preview of this file.".to_owned()), context);
        }
        if self.preview.is_some() || self.previewing.is_some() {
            return;
        }
        if self.spec.reads_standard_input() {
            self.preview =
                Some(Err("Standard input can be read only once, so it has no preview.".to_owned()));
            return;
        }
        let spec = self.spec.clone();
        self.previewing = Some(context.spawn(move |job| {
            job.send(Event::Previewed(preview(&spec).map_err(worded)));
        }));
    }
}

fn preview(spec: &DataSpec) -> Result<Preview, DataError> {
    match &spec.source {
        Source::Demo => data::preview_demo(),
        Source::Files(paths) => data::preview(&paths.first().cloned().unwrap_or_default(), spec),
    }
}
