//! The files of an inference's export.

use std::io::{self, Write};

use super::{InferenceReport, graph, summary, tables};
use crate::report::{Format, html};

#[derive(Clone, Copy, PartialEq)]
pub enum InferencePart {
    Network,
    Differences,
    Nodes,
    GraphMl,
    Summary,
    Html,
}

impl InferencePart {
    pub const ALL: [Self; 6] =
        [Self::Network, Self::Differences, Self::Nodes, Self::GraphMl, Self::Summary, Self::Html];

    /// The three tables are always among them.
    pub fn list(formats: &[Format]) -> Vec<Self> {
        let wanted = |part: &Self| match part {
            Self::Network | Self::Differences | Self::Nodes => true,
            Self::GraphMl => formats.contains(&Format::GraphMl),
            Self::Summary => formats.contains(&Format::Summary),
            Self::Html => formats.contains(&Format::Html),
        };
        Self::ALL.into_iter().filter(wanted).collect()
    }

    /// Those that go beside a fit's files, whose summary and report take the findings in.
    pub fn beside_a_fit(formats: &[Format]) -> impl Iterator<Item = Self> {
        Self::list(formats).into_iter().filter(|part| !matches!(part, Self::Summary | Self::Html))
    }

    pub fn file_name(self) -> &'static str {
        match self {
            Self::Network => "network.csv",
            Self::Differences => "differences.csv",
            Self::Nodes => "nodes.csv",
            Self::GraphMl => "tested.graphml",
            Self::Summary => "summary.json",
            Self::Html => "report.html",
        }
    }

    pub fn write(self, out: &mut dyn Write, report: &InferenceReport) -> io::Result<()> {
        match self {
            Self::Network => tables::network(out, report.findings),
            Self::Differences => tables::differences(out, report.findings),
            Self::Nodes => tables::nodes(out, report.findings),
            Self::GraphMl => graph::write(out, report),
            Self::Summary => summary::write(out, report),
            Self::Html => html::write_inference(out, report),
        }
    }
}
