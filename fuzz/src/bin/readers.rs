//! Any bytes as a data file give an error or sound covariances.

#![no_main]

use cmggm::study::{DataSpec, LoadProgress, ModelOptions, Study};
use libfuzzer_sys::fuzz_target;

/// The input's length picks one, so that any file of data is a seed as it stands.
const OPTIONS: [&str; 12] = [
    "",
    "--transpose",
    "--group 1 --drop constant,duplicates,infinite,small-classes",
    "--transpose --group group --missing pairwise",
    "--pivot 2,3 --missing pairwise",
    "--na 9,x,2=0 --below-detection half --levels low,mid=5,high",
    "--period month --transform log-returns --field close",
    "--table 2 --header 2 --decimal comma",
    "--covariance --samples 9",
    "--transform log-entropy --min-documents 1",
    "--transpose --sample-sheet FILE",
    "--adjust 1 --annotate FILE --sheets 1",
];

fuzz_target!(|bytes: &[u8]| {
    let file = cmggm_fuzz::file_with(bytes);
    let path = file.path().to_str().expect("the temporary folder has a plain name");
    let words = ["FILE"].into_iter().chain(OPTIONS[bytes.len() % OPTIONS.len()].split_whitespace());
    let words: Vec<String> = words.map(|word| word.replace("FILE", path)).collect();
    let spec = DataSpec::from_arguments(&words).expect("the options are valid");
    match Study::load(spec, &ModelOptions::default(), Default::default(), &LoadProgress::default()) {
        Ok(study) => {
            let covariances = &study.data().expect("the data was just read").covariances;
            assert!(
                covariances.variables().len() >= 2 && covariances.samples().iter().all(|&rows| rows >= 2)
            );
        }
        Err(error) => assert!(!error.to_string().contains('\u{1b}'), "an escape reaches the terminal"),
    }
});
