//! `cmggm screen`

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueHint};
use serde::Serialize;

use super::{CliError, Outcome, console, input, results};
use crate::fit::{Settings, Threads};
use crate::flags::{DataFlags, ModelFlags, PenaltyFlags, parse_count};
use crate::model::{Partition, Problem, screen};
use crate::text::{counted, listed, significant};

const BLOCKS_LISTED: usize = 10;
const MEMBERS_LISTED: usize = 8;

#[derive(Args)]
#[command(after_help = "\
Examples:
  cmggm screen --demo --mu1 3e-4 --mu2 1e-5
  cmggm screen genes.csv --group tissue --mu2 0.1 --largest 500 --out blocks")]
pub struct Arguments {
    #[command(flatten)]
    data: DataFlags,
    #[command(flatten)]
    penalties: PenaltyFlags,

    /// Instead of --mu1, find the smallest that leaves no block of more than N variables
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>, conflicts_with = "mu1")]
    largest: Option<usize>,

    #[command(flatten)]
    model: ModelFlags,

    /// Number of threads [default: one per core]
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>, help_heading = "Options")]
    threads: Option<usize>,

    /// Write each variable's block to blocks.csv in this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Output")]
    out: Option<PathBuf>,

    /// Print the blocks as one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,
}

#[derive(Serialize)]
struct Screening<'a> {
    mu1: f64,
    mu2: f64,
    classes: &'a [String],
    samples: &'a [usize],
    variables: usize,
    blocks: usize,
    largest_block: usize,
    work_fraction: f64,
    screening_seconds: f64,
    members: Vec<Vec<&'a str>>,
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let spec = input::spec(&arguments.data)?;
    Threads::new(arguments.threads)?.install(|| {
        // The search for --largest ignores μ₁, so any value that keeps the problem bounded will do.
        let penalties = PenaltyFlags {
            mu1: arguments.largest.map(|_| 1.0).or(arguments.penalties.mu1),
            ..arguments.penalties
        };
        let study = input::load(spec, &arguments.model.options(&penalties), Settings::default())?;
        let mut model = study.session.model.clone();
        input::note_suggested(&penalties, &model);

        let spinner = console::spinner("screening");
        if let Some(size) = arguments.largest {
            model.mu1 = study.mu1_for_largest_block(&model, size)?;
        }
        let problem = study.problem(&model)?;
        let start = Instant::now();
        let partition = screen(&problem);
        let screening = Screening::new(&problem, &partition, start.elapsed().as_secs_f64());
        drop(spinner);

        if let Some(folder) = &arguments.out {
            results::announce(folder, &[study.export_blocks(&partition, folder)?]);
        }
        if arguments.json {
            console::print_json(&screening)?
        } else {
            console::print(screening.text())?
        }
        Ok(Outcome::Done)
    })
}

impl<'a> Screening<'a> {
    fn new(problem: &'a Problem, partition: &Partition, screening_seconds: f64) -> Self {
        let covariances = problem.covariances();
        let names = |block: &Vec<usize>| {
            block.iter().map(|&variable| covariances.variables()[variable].as_str()).collect()
        };
        Self {
            mu1: problem.model().mu1,
            mu2: problem.model().mu2,
            classes: covariances.classes(),
            samples: covariances.samples(),
            variables: covariances.variables().len(),
            blocks: partition.len(),
            largest_block: partition.largest(),
            work_fraction: partition.work_fraction(),
            screening_seconds,
            members: partition.blocks().iter().map(names).collect(),
        }
    }

    fn text(&self) -> String {
        let linked = self.members.partition_point(|members| members.len() > 1);
        let mut lines = vec![
            format!(
                "At --mu1 {:?} --mu2 {:?}: {} in {}, {} of them single.",
                self.mu1,
                self.mu2,
                counted(self.variables, "variable"),
                counted(self.blocks, "block"),
                self.blocks - linked,
            ),
            format!(
                "Solving by block takes {}% of the cubic work.",
                significant(100.0 * self.work_fraction, 3)
            ),
        ];
        if linked > 0 {
            lines.push("\nblock   size  members".into());
        }
        for (number, members) in (1..).zip(self.members[..linked].iter().take(BLOCKS_LISTED)) {
            lines.push(format!("{number:>5} {:>6}  {}", members.len(), listed(members, MEMBERS_LISTED)));
        }
        if linked > BLOCKS_LISTED {
            lines.push(format!("and {} more; --out and --json list them all", linked - BLOCKS_LISTED));
        }
        lines.join("\n")
    }
}
