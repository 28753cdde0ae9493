//! A call's results, in the forms that hosts make their own types from.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::arguments::{Argument, Arguments, one_of};
use super::entries::Entries;
use super::failure::{as_guest, without_panic};
use super::{Failure, Language, ResultTable, Task, table};
use crate::advice::{Explain, Message, Setting};
use crate::fit::Status;
use crate::model::Presence;
use crate::report::{
    self, findings_json, findings_text, overview_text, summary_json, unfinished_json, verdict,
};
use crate::study::{
    Export, FigureKind, FigureOptions, Format, InferenceReport, Kind, Report, Run, Session, Study, StudyError,
};

/// Something that the host should raise as a warning.
#[derive(Clone, Debug)]
pub struct Warning {
    /// Hosts have a type of warning for each.
    pub topic: Topic,
    /// In the host's words.
    pub text: String,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Topic {
    /// The data may not be what was meant.
    Data,
    /// A fit has no certificate.
    Convergence,
    /// An argument could have been chosen better.
    Choice,
}

impl Warning {
    pub(super) fn new(topic: Topic, message: &Message, language: Language) -> Self {
        Self { topic, text: message.worded(&language) }
    }
}

/// The results of one call or one session. It holds none of the data.
#[derive(Debug)]
pub struct Answer {
    language: Language,
    study: Study,
    task: Task,
    /// The fit that is shown, if it has an estimate.
    run: Option<Run>,
    /// Those that the results do not tell.
    warnings: Vec<Warning>,
}

/// What an answer has to show.
enum Shown<'a> {
    Fit(Box<Report<'a>>),
    Findings(InferenceReport<'a>),
    /// An analysis without an estimate, and why.
    Units(Status),
}

impl Answer {
    pub(super) fn new(language: Language, study: Study, warnings: Vec<Warning>) -> Self {
        let session = &study.session;
        let (task, own) = match Kind::foremost(session) {
            None => (Task::Fit, None),
            Some(Kind::Sweep) => (Task::Sweep, session.sweep_winner()),
            Some(Kind::Stability) => {
                let is_beside = |run: &&Run| session.stability.iter().any(|found| found.model == run.model);
                (Task::Stability, session.runs.iter().rev().find(is_beside).cloned())
            }
            Some(Kind::Inference) => (Task::Infer, None),
        };
        let own = own.filter(|run| run.estimate.is_some());
        let run = own.or_else(|| study.foremost_run().map(Cow::into_owned)).filter(|_| task != Task::Infer);
        Self { language, study, task, run, warnings }
    }

    /// Reads a session file. Of several analyses in it, the sweep or else the stability analysis is shown.
    pub fn open(language: Language, path: &Path) -> Result<Self, Failure> {
        let study = without_panic(|| Study::open(path).map_err(|error| Failure::of(error, language)))?;
        Ok(Self::new(language, study, Vec::new()))
    }

    /// The inverse of [`to_text`](Self::to_text).
    pub fn from_text(language: Language, text: &str) -> Result<Self, Failure> {
        let damaged = |problem| Failure::input(format!("the result is damaged: {problem}"));
        let session = without_panic(|| Session::from_text(text).map_err(damaged))?;
        Ok(Self::new(language, session.into(), Vec::new()))
    }

    /// Its session, for hosts to pickle or serialize.
    pub fn to_text(&self) -> Result<String, Failure> {
        without_panic(|| self.session().to_text().map_err(Failure::internal))
    }

    /// The function that gave it.
    pub fn task(&self) -> Task {
        self.task
    }

    /// The classes' names.
    pub fn classes(&self) -> &[String] {
        &self.session().classes
    }

    /// The variables' names.
    pub fn variables(&self) -> &[String] {
        &self.session().variables
    }

    /// False for an inference, and for a sweep in which no cell converged.
    pub fn has_estimate(&self) -> bool {
        self.run.is_some()
    }

    /// What was read and what was set aside.
    pub fn notes(&self) -> Vec<String> {
        let notes = self.session().notes.iter().filter(|note| !note.is_warning());
        notes.map(|note| note.message().worded(&self.language)).collect()
    }

    /// All that the command line would warn of.
    pub fn warnings(&self) -> Result<Vec<Warning>, Failure> {
        let (session, language) = (self.session(), self.language);
        let mut warnings = Vec::new();
        let notes = match self.task {
            Task::Infer => session.scale_free_notes().collect(),
            Task::Fit | Task::Sweep | Task::Stability => Vec::from_iter(&session.notes),
        };
        let notes = notes.into_iter().filter(|note| note.is_warning());
        warnings.extend(notes.map(|note| Warning::new(Topic::Data, &note.message(), language)));
        warnings.extend_from_slice(&self.warnings);
        for message in session.sweep.iter().flat_map(|sweep| sweep.warnings()) {
            let is_on_border = message.remedies().any(|remedy| remedy.setting == Setting::Extend);
            let topic = if is_on_border { Topic::Choice } else { Topic::Convergence };
            warnings.push(Warning::new(topic, &message, language));
        }
        let left_out = session.stability.as_ref().and_then(|stability| stability.warning());
        warnings.extend(left_out.map(|text| Warning { topic: Topic::Convergence, text }));
        self.with_shown(|shown| {
            match shown {
                Shown::Fit(report) if report.summary.status != Status::Converged => {
                    let text = format!("{}: {}", report.summary.status.name(), verdict(&report));
                    warnings.push(Warning { topic: Topic::Convergence, text });
                }
                Shown::Findings(report) => {
                    warnings.extend(
                        report.cautions().into_iter().map(|text| Warning { topic: Topic::Data, text }),
                    );
                }
                Shown::Fit(_) | Shown::Units(_) => {}
            }
            Ok(warnings)
        })
    }

    /// The object that `--json` prints.
    pub fn summary(&self) -> Result<Value, Failure> {
        self.with_shown(|shown| {
            let object = match shown {
                Shown::Fit(report) => serde_json::to_value(summary_json(&report)),
                Shown::Findings(report) => serde_json::to_value(findings_json(&report)),
                Shown::Units(status) => {
                    serde_json::to_value(unfinished_json(self.session(), status, &self.language))
                }
            };
            object.map_err(Failure::internal)
        })
    }

    /// The lines that the command line prints.
    pub fn overview(&self) -> Result<String, Failure> {
        self.with_shown(|shown| {
            Ok(match shown {
                Shown::Fit(report) => overview_text(&report),
                Shown::Findings(report) => findings_text(report.findings),
                Shown::Units(status) => format!("{}: there is no estimate", status.name()),
            })
        })
    }

    /// The non-zero entries of the classes' `precision`, `partial_correlation`, `frequency` or `unmeasured` matrices.
    pub fn entries(&self, quantity: &str) -> Result<ResultTable, Failure> {
        let unmeasured =
            |presence: &Presence| Entries::unmeasured(presence, self.classes().len(), self.variables().len());
        self.with_shown(|shown| {
            let entries = match (quantity, shown, &self.session().stability) {
                ("precision", Shown::Fit(report), _) => Entries::precision(report.estimate),
                ("partial_correlation", Shown::Fit(report), _) => {
                    Entries::partial_correlations(report.estimate)
                }
                ("partial_correlation", Shown::Findings(report), _) => {
                    Entries::reported_edges(report.findings)
                }
                ("frequency", _, Some(stability)) => Entries::frequencies(stability),
                ("unmeasured", Shown::Fit(report), _) => unmeasured(report.estimate.presence()),
                ("unmeasured", Shown::Findings(report), _) => unmeasured(&report.findings.presence),
                ("unmeasured", Shown::Units(_), _) => Entries::default(),
                (_, Shown::Units(status), _) => return Err(no_estimate(status)),
                _ => return Err(Failure::input(format!("this result has no matrices of {quantity:?}"))),
            };
            Ok(entries.into_table())
        })
    }

    /// The table that an export writes as `name`.csv.
    pub fn table(&self, name: &str) -> Result<ResultTable, Failure> {
        self.with_shown(|shown| {
            let tables = match &shown {
                Shown::Fit(report) => report::tables(report),
                Shown::Findings(report) => report::findings_tables(report),
                Shown::Units(_) => report::unfinished_tables(self.session()),
            };
            table::named(name, tables)
        })
    }

    /// A figure as a file's bytes. `format` is the file's extension.
    pub fn figure(
        &self,
        kind: &str,
        format: &str,
        options: Vec<(String, Argument)>,
    ) -> Result<(Vec<u8>, Vec<Warning>), Failure> {
        let kind = one_of(kind, FigureKind::ALL, FigureKind::name)
            .map_err(|why| Failure::input(format!("there is no figure {kind:?}; {why}")))?;
        let picture =
            format.parse().map_err(|_| Failure::input("a figure's file must end in .svg, .png or .pdf"))?;
        let options = self.figure_options(options)?;
        let refuse = |error: &dyn Explain| Failure::input(error.message().worded(&self.language));
        as_guest(Some(1), |_| {
            self.with_shown(|shown| {
                let fit = if let Shown::Fit(report) = &shown { Some(&**report) } else { None };
                let figure = self.study.figures(fit, &options).draw(kind).map_err(|error| refuse(&error))?;
                Ok((figure.file(picture).map_err(|error| refuse(&error))?, self.choices(&figure.warnings())))
            })
        })
    }

    fn figure_options(&self, given: Vec<(String, Argument)>) -> Result<FigureOptions, Failure> {
        let (mut given, mut options) = (Arguments::new(given)?, self.session().figures.clone());
        for name in FigureOptions::SETTINGS.map(Setting::name) {
            if let Some(text) = given.text(name)? {
                let set = options.set(name, &text, self.classes());
                set.map_err(|error| Failure::input(error.message().worded(&self.language)))?;
            }
        }
        given.finish("a figure")?;
        Ok(options)
    }

    /// A session that is at `path` keeps its work.
    pub fn save(&self, path: &Path) -> Result<(), Failure> {
        without_panic(|| self.study.clone().save(path).map_err(|error| self.failure(error)))
    }

    /// Writes what `--out` and `--format` do, and returns the files' paths.
    pub fn export(&self, folder: &Path, formats: &[String]) -> Result<(Vec<PathBuf>, Vec<Warning>), Failure> {
        let known = [&Format::ALL.map(Format::name)[..], &[Format::EVERY]].concat();
        if let Some(name) = formats.iter().find(|name| !known.contains(&name.as_str())) {
            let known = known.join(", ");
            return Err(Failure::input(format!(
                "invalid value {name:?} for `formats`: expected any of {known}"
            )));
        }
        let export = Export { formats: Format::chosen(formats), ..Export::to(folder) };
        as_guest(Some(1), |_| {
            self.with_shown(|shown| {
                let exported = match &shown {
                    Shown::Fit(report) => self.study.export(Some(report), &export),
                    Shown::Findings(report) => self.study.export_findings(report, &export),
                    Shown::Units(_) => self.study.export(None, &export),
                };
                let exported = exported.map_err(|error| self.failure(error))?;
                let mut warnings = exported.warnings;
                warnings.extend(exported.leftovers.map(Message::from));
                Ok((exported.files, self.choices(&warnings)))
            })
        })
    }

    fn with_shown<T>(&self, work: impl FnOnce(Shown) -> Result<T, Failure>) -> Result<T, Failure> {
        without_panic(|| {
            let fit = self.run.as_ref().and_then(|run| self.study.report(run, &self.language));
            let findings = || self.study.inference_report(&self.language).map(Shown::Findings);
            let status =
                || self.session().sweep.as_ref().map_or(Status::Cancelled, |sweep| sweep.status_of_cells());
            work(
                fit.map(Box::new).map(Shown::Fit).or_else(findings).unwrap_or_else(|| Shown::Units(status())),
            )
        })
    }

    fn session(&self) -> &Session {
        &self.study.session
    }

    fn failure(&self, error: StudyError) -> Failure {
        Failure::of(error, self.language)
    }

    fn choices(&self, messages: &[Message]) -> Vec<Warning> {
        messages.iter().map(|message| Warning::new(Topic::Choice, message, self.language)).collect()
    }
}

fn no_estimate(status: Status) -> Failure {
    Failure::input(format!("this result has no estimate; its status is {:?}", status.name()))
}
