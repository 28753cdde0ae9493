//! The native routines of the R package: `cmggm::embed` in R's types. `R/native.R` calls them.

mod convert;

use std::io::Cursor;
use std::path::Path;
use std::time::Duration;

use cmggm::embed::{self, Answer, Failure, Job, Language, Request};
use extendr_api::prelude::*;

use convert::{arguments, columns, json, or_failure, sources, warnings};

#[extendr]
fn prepare() {
    embed::prepare();
}

#[extendr]
fn demo() -> List {
    columns(embed::demo())
}

#[extendr]
fn start_job(task: &str, data: Robj, options: List) -> Robj {
    let request = Request::new(Language::R, task, sources(&data), arguments(&options));
    or_failure(request.and_then(Job::start).map(ExternalPtr::new))
}

#[extendr]
fn wait_for_job(job: ExternalPtr<Job>, seconds: f64) -> Robj {
    let outcome = job.wait(Duration::from_secs_f64(seconds));
    outcome.map_or_else(|| ().into(), |outcome| or_failure(outcome.map(ExternalPtr::new)))
}

#[extendr]
fn job_progress(job: ExternalPtr<Job>) -> String {
    job.progress()
}

#[extendr]
fn cancel_job(job: ExternalPtr<Job>) {
    job.cancel();
}

#[extendr]
fn wait_for_cancelled_jobs() {
    embed::wait_for_cancelled_jobs();
}

#[extendr]
fn answer_from_text(session: &str) -> Robj {
    or_failure(Answer::from_text(Language::R, session).map(ExternalPtr::new))
}

#[extendr]
fn open_answer(file: &str) -> Robj {
    or_failure(Answer::open(Language::R, Path::new(file)).map(ExternalPtr::new))
}

#[extendr]
fn answer_warnings(answer: ExternalPtr<Answer>) -> Robj {
    or_failure(answer.warnings().map(|found| warnings(&found)))
}

#[extendr]
fn describe_answer(answer: ExternalPtr<Answer>) -> Robj {
    let describe = || {
        Ok(list!(
            task = <&str>::from(answer.task()),
            classes = answer.classes().to_vec(),
            variables = answer.variables().to_vec(),
            notes = answer.notes(),
            has_estimate = answer.has_estimate(),
            summary = json(&answer.summary()?),
            overview = answer.overview()?,
            session = answer.to_text()?
        ))
    };
    or_failure(describe())
}

#[extendr]
fn answer_entries(answer: ExternalPtr<Answer>, quantity: &str) -> Robj {
    or_failure(answer.entries(quantity).map(columns))
}

#[extendr]
fn answer_table(answer: ExternalPtr<Answer>, name: &str) -> Robj {
    or_failure(answer.table(name).map(columns))
}

#[extendr]
fn answer_figure(answer: ExternalPtr<Answer>, kind: &str, format: &str, options: List) -> Robj {
    let drawn = answer.figure(kind, format, arguments(&options));
    or_failure(drawn.map(|(file, found)| list!(bytes = Raw::from_bytes(&file), warnings = warnings(&found))))
}

/// A figure as R's graphics devices take it: a colour in each integer, row by row.
#[extendr]
fn answer_pixels(answer: ExternalPtr<Answer>, kind: &str, options: List) -> Robj {
    let decode = |(file, found): (Vec<u8>, Vec<_>)| {
        let mut reader = png::Decoder::new(Cursor::new(file)).read_info().map_err(Failure::internal)?;
        let mut colours = vec![0; reader.output_buffer_size()];
        let image = reader.next_frame(&mut colours).map_err(Failure::internal)?;
        let opaque = |colour: &[u8]| i32::from_le_bytes([colour[0], colour[1], colour[2], u8::MAX]);
        let pixels: Vec<i32> = colours.chunks_exact(image.color_type.samples()).map(opaque).collect();
        Ok(list!(pixels = pixels, width = image.width, height = image.height, warnings = warnings(&found)))
    };
    or_failure(answer.figure(kind, "png", arguments(&options)).and_then(decode))
}

#[extendr]
fn save_answer(answer: ExternalPtr<Answer>, file: &str) -> Robj {
    or_failure(answer.save(Path::new(file)))
}

#[extendr]
fn export_answer(answer: ExternalPtr<Answer>, folder: &str, formats: Vec<String>) -> Robj {
    or_failure(answer.export(Path::new(folder), &formats).map(|(files, found)| {
        let files: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        list!(files = files, warnings = warnings(&found))
    }))
}

extendr_module! {
    mod cmggm;
    fn prepare;
    fn demo;
    fn start_job;
    fn wait_for_job;
    fn job_progress;
    fn cancel_job;
    fn wait_for_cancelled_jobs;
    fn answer_from_text;
    fn open_answer;
    fn answer_warnings;
    fn describe_answer;
    fn answer_entries;
    fn answer_table;
    fn answer_figure;
    fn answer_pixels;
    fn save_answer;
    fn export_answer;
}
