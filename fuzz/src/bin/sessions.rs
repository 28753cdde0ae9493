//! Any bytes as a session give an error, or a session that can be saved and opened again.

#![no_main]

use cmggm::study::Study;
use libfuzzer_sys::fuzz_target;

fuzz_target!(|bytes: &[u8]| {
    let file = cmggm_fuzz::file_with(bytes);
    if let Ok(mut study) = Study::open(file.path()) {
        let runs = study.runs().len();
        let folder = tempfile::tempdir().expect("a temporary folder can be made");
        let copy = folder.path().join("copy.ron");
        study.save(&copy).expect("what opens can be saved");
        assert_eq!(Study::open(&copy).expect("what was saved opens").runs().len(), runs);
    }
});
