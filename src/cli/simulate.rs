//! `cmggm simulate`: draw samples from a random network, and write them with the truth.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::{CliError, Outcome, console};
use crate::flags::choice;
use crate::simulate::{Design, Network, Simulation, simulate};
use crate::text::{counted, shell_line};

const AFTER_HELP: &str = "\
Examples:
  cmggm simulate --network scale-free --variables 100 --classes 3 --out sim
  cmggm fit sim/data.csv --group class --truth sim/truth.csv
  cmggm simulate --variables 20000 --blocks 40 --samples 100 --out large";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// The shape of the links that all classes share
    #[arg(long, default_value_t = Design::default().network, value_parser = choice(Network::ALL, Network::name))]
    network: Network,

    /// Number of variables
    #[arg(long, short = 'p', value_name = "P", default_value_t = Design::default().variables)]
    variables: usize,

    /// Number of classes
    #[arg(long, short = 'K', value_name = "K", default_value_t = Design::default().classes)]
    classes: usize,

    /// Number of independent blocks of variables
    #[arg(long, short = 'T', value_name = "T", default_value_t = Design::default().blocks)]
    blocks: usize,

    /// Rows in each class [default: 10 times the variables]
    #[arg(long, short = 'N', value_name = "N")]
    samples: Option<usize>,

    /// Links that each class adds, as a multiple of the common ones
    #[arg(long, value_name = "R", default_value_t = Design::default().ratio, allow_negative_numbers = true)]
    ratio: f64,

    /// Hidden factors that act on every variable; the truth is the network given them
    #[arg(long, alias = "latent", value_name = "H", default_value_t = Design::default().hidden)]
    hidden: usize,

    /// The same seed and flags give the same files
    #[arg(long, value_name = "N", default_value_t = Design::default().seed)]
    seed: u64,

    /// The folder for data.csv and truth.csv
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Replace those files if they exist
    #[arg(long)]
    force: bool,

    /// Print a summary as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let design = Design {
        network: arguments.network,
        variables: arguments.variables,
        classes: arguments.classes,
        blocks: arguments.blocks,
        samples: arguments.samples,
        ratio: arguments.ratio,
        hidden: arguments.hidden,
        seed: arguments.seed,
    };
    design.validate().map_err(CliError::usage)?;
    let files = Simulation::files(&arguments.out);
    // A data.csv may well be someone's measurements.
    if let Some(taken) = files.iter().find(|file| !arguments.force && file.exists()) {
        return Err(CliError::input(format_args!(
            "{} exists; choose another --out, or replace it with --force",
            taken.display()
        )));
    }

    let spinner = console::spinner("simulating");
    let simulation = simulate(&design)?;
    let spec = simulation.write(&arguments.out)?;
    drop(spinner);

    let edges: Vec<usize> = (0..design.classes).map(|class| simulation.truth.edge_count(class)).collect();
    let [data, truth] = files.map(|file| file.display().to_string());
    if arguments.json {
        console::print_json(&json!({
            "network": design.network.name(),
            "variables": design.variables,
            "classes": simulation.classes,
            "blocks": design.blocks,
            "samples": vec![design.samples_per_class(); design.classes],
            "ratio": design.ratio,
                        "hidden": design.hidden,
            "seed": design.seed,
            "edges": edges,
            "data": data,
            "truth": truth,
        }))?;
    } else {
        let words = spec.to_arguments();
        console::print(format_args!(
            "{design}: {} in each class\nWrote {data} and {truth}. To fit them:\n  cmggm fit {}",
            counted(edges[0], "edge"),
            shell_line(&words)
        ))?;
    }
    Ok(Outcome::Done)
}
