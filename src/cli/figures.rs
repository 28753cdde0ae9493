//! The flags that say how figures look.

use clap::Args;

use super::CliError;
use crate::advice::{Explain, Setting};
use crate::flags::AsFlags;
use crate::study::Session;

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Figures (a session remembers these)")]
pub struct FigureFlags {
    /// The title of each figure, and of the report
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// single or double for a journal's 89 or 183 mm, or WIDTH or WIDTHxHEIGHT in mm [default: double]
    #[arg(long, value_name = "SIZE")]
    figure_size: Option<String>,

    /// The resolution of PNG files, in dots per inch [default: 300]
    #[arg(long, value_name = "N")]
    dpi: Option<String>,

    /// Another seed gives another layout of the networks [default: 1]
    #[arg(long, value_name = "N")]
    figure_seed: Option<String>,

    /// The most variables that a network shows [default: 120]
    #[arg(long, value_name = "N")]
    figure_variables: Option<String>,

    /// Show these classes first, in this order
    #[arg(long, value_name = "CLASS,…", allow_hyphen_values = true)]
    class_order: Option<String>,

    /// Show classes under other names, as in f=Women,m=Men
    #[arg(long, value_name = "CLASS=NAME,…", allow_hyphen_values = true)]
    class_names: Option<String>,

    /// Show the differences between these two classes, not among all
    #[arg(long, value_name = "CLASS,CLASS", allow_hyphen_values = true)]
    compare: Option<String>,
}

impl FigureFlags {
    /// The session keeps what no flag sets.
    pub fn apply(&self, session: &mut Session) -> Result<(), CliError> {
        let flags = [
            (Setting::Title, &self.title),
            (Setting::FigureSize, &self.figure_size),
            (Setting::Dpi, &self.dpi),
            (Setting::FigureSeed, &self.figure_seed),
            (Setting::FigureVariables, &self.figure_variables),
            (Setting::ClassOrder, &self.class_order),
            (Setting::ClassNames, &self.class_names),
            (Setting::Compare, &self.compare),
        ];
        for (setting, text) in flags.into_iter().filter_map(|(setting, text)| Some((setting, text.as_ref()?)))
        {
            let set = session.figures.set(setting.name(), text, &session.classes);
            set.map_err(|error| CliError::usage(error.message().worded(&AsFlags)))?;
        }
        Ok(())
    }
}
