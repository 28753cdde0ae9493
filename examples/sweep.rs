//! From a CSV file to a sweep, a saved session and a report.
//!
//!     cargo run --release --example sweep -- patients.csv diagnosis results

use std::error::Error;
use std::path::PathBuf;

use cmggm::advice::Plain;
use cmggm::study::{
    Controls, DataSpec, Export, Growth, LoadProgress, ModelOptions, Study, Sweep, SweepOptions, Transform,
};
use cmggm::{Settings, Threads};

fn main() -> Result<(), Box<dyn Error>> {
    cmggm::use_best_kernels();
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, group, folder] = &arguments[..] else {
        return Err("give a CSV file, its class column and a folder for the results".into());
    };
    let folder = PathBuf::from(folder);

    let mut spec = DataSpec::files([file]);
    spec.group = Some(group.clone());
    spec.transforms = vec![Transform::Standardize];
    let mut study =
        Study::load(spec, &ModelOptions::default(), Settings::default(), &LoadProgress::default())?;
    study.data()?.notes.iter().for_each(|note| eprintln!("{note}"));

    study.plan_sweep(&SweepOptions::default())?.growth = Growth::new(true, false);
    let controls = Controls::new(Threads::new(None)?.count(), &|| false);
    study.run::<Sweep>(&controls, |update| {
        eprint!("\r{} of {}", update.progress.done, update.progress.total)
    })?;
    study.save(&folder.join("sweep.ron"))?;

    let winner = study.session.sweep_winner().ok_or("no cell converged")?;
    let exported = study.export(study.report(&winner, &Plain).as_ref(), &Export::to(folder))?;
    println!("\nμ₁ = {}, μ₂ = {}", winner.model.mu1, winner.model.mu2);
    exported.files.iter().for_each(|file| println!("{}", file.display()));
    Ok(())
}
