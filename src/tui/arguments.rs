//! The workbench's command line.

use std::error::Error;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use ratatui::layout::Rect;

use super::app::{App, Launch, OpenedSession, Subject};
use super::ascii::locale_lacks_unicode;
use super::theme::{Palette, Theme};
use super::workspace::Workspace;
use crate::data::{DataSpec, Source};
use crate::files::is_ron_file;
use crate::fit::Threads;
use crate::flags::{DataFlags, ModelFlags, PenaltyFlags, SolverFlags};
use crate::session::StateFolder;

const EXAMPLES: &str = "\
Examples:
  cmggm-tui                                  the built-in demo: 100 stocks over five years
  cmggm-tui samples.csv --group tissue       your own data, one class for each tissue
  cmggm-tui work.ron                         a saved session

Inside, ? lists every key. For scripts, use cmggm.";

/// The terminal workbench for jointly estimating related Gaussian graphical models
#[derive(Parser)]
#[command(name = "cmggm-tui", version, after_help = EXAMPLES)]
#[command(override_usage = "cmggm-tui [OPTIONS] [DATA... | SESSION.ron]")]
pub struct Arguments {
    #[command(flatten)]
    data: DataFlags,
    #[command(flatten)]
    penalties: PenaltyFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    solver: SolverFlags,

    /// Colours [default: from NO_COLOR and COLORFGBG, else dark]
    #[arg(long, value_name = "NAME", help_heading = "Display")]
    theme: Option<Palette>,

    /// Draw with ASCII characters only [default: when the locale is not UTF-8]
    #[arg(long, help_heading = "Display")]
    ascii: bool,

    /// Leave the mouse to the terminal, for selecting text
    #[arg(long, help_heading = "Display")]
    pub no_mouse: bool,
}

impl Arguments {
    /// Refuses what clap cannot: a session together with data, or with flags that it would override.
    pub fn checked(self) -> Result<Self, clap::Error> {
        let conflict = |text| Err(Self::command().error(ErrorKind::ArgumentConflict, text));
        if !self.data.files.iter().any(|file| is_ron_file(file)) {
            return Ok(self);
        }
        let Self { penalties, model, solver, .. } = &self;
        let says_how_to_read = self.data.spec() != DataSpec::files(self.data.files.clone());
        let states_model = penalties.mu1.or(penalties.mu2).or(penalties.latent).is_some()
            || model.penalty.is_some()
            || model.weights.is_some()
            || model.pair_factors.is_some()
            || model.refit
            || model.fuse_diagonal
            || model.penalize_diagonal;
        let states_settings =
            solver.solver.is_some() || solver.settings() != SolverFlags::default().settings();
        if self.data.files.len() > 1 {
            conflict("give one session, or data files, but not both")
        } else if says_how_to_read || states_model || states_settings {
            conflict(
                "a session has its own data, model and settings; open it without those flags, and press e to edit them",
            )
        } else {
            Ok(self)
        }
    }

    pub fn reads_standard_input(&self) -> bool {
        self.data.spec().reads_standard_input()
    }

    /// Everything that can fail before the screen is taken over, so that errors stay readable.
    pub fn into_app(
        mut self,
        size: Rect,
        state_folder: Option<StateFolder>,
        variable: impl Fn(&str) -> Option<String> + Copy,
    ) -> Result<App, Box<dyn Error>> {
        self.solver.settings().validate()?;
        let subject = match self.data.files.first() {
            Some(file) if is_ron_file(file) => {
                Subject::Session(Box::new(OpenedSession::read(file, state_folder.as_ref())?))
            }
            _ if is_ungrouped(&self.data.spec()) => Subject::Ungrouped(Box::new(existing(self.data.spec())?)),
            _ if self.data.has_source() => Subject::Data(Box::new(existing(self.data.spec())?)),
            _ if self.data.spec() == DataFlags::default().spec() => Subject::Nothing,
            _ => {
                self.data.demo = true;
                Subject::Data(Box::new(self.data.spec()))
            }
        };
        let palette = self.theme.unwrap_or_else(|| Palette::detect(variable));
        let theme = Theme::new(palette, self.ascii || locale_lacks_unicode(variable));
        let workspace = Workspace::new(Threads::new(self.solver.threads)?, state_folder);
        let launch = Launch { penalties: self.penalties, model: self.model, solver: self.solver };
        Ok(App::new(workspace, theme, size, launch, subject))
    }
}

/// A guess reads the file twice, which a pipe does not allow.
fn is_ungrouped(spec: &DataSpec) -> bool {
    let has_classes =
        spec.group.is_some() || spec.period.is_some() || spec.sample_sheet.is_some() || spec.covariance;
    !has_classes && matches!(&spec.source, Source::Files(paths) if paths.len() == 1 && paths[0].is_file())
}

/// A mistyped name is best corrected in the shell.
fn existing(spec: DataSpec) -> Result<DataSpec, String> {
    for path in spec.paths().iter().filter(|path| path.as_os_str() != "-") {
        path.metadata().map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    }
    Ok(spec)
}
