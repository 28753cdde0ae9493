//! Whatever the bytes, a reader returns data or an error and never panics.

use std::io::Read;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::binary::{npy, workbook, zipped};
use super::formats::{fixture, whole_trials};
use super::*;
use crate::data::read::Content;
use crate::data::{DataSpec, preview, read_pair_factors};

const COMMANDS: [&str; 13] = [
    "input",
    "input --group 1 --drop constant,duplicates,infinite,small-classes --top 2",
    "input --group group --missing pairwise --transform nonparanormal",
    "input --period month --transform log-returns,standardize",
    "input --transform log-returns --missing pairwise",
    "input --transpose",
    "input --header 2 --decimal comma --delimiter space",
    "input --covariance --samples 9",
    "input --transform log-entropy --min-documents 1",
    "input --transpose --sample-sheet input",
    "clean.csv --sample-sheet input",
    "clean.csv --annotate input",
    "clean.csv --group group --truth input",
];

const CELLS: [&str; 32] = [
    "1",
    "2",
    "0",
    "-3.5",
    "0.25",
    "7.5",
    "1,5",
    "1.234",
    "1e308",
    "1e-320",
    "inf",
    "NA",
    "",
    "",
    " ",
    "\"",
    "#",
    "# x",
    "ill",
    "well",
    "group",
    "beta",
    "gamma",
    "id",
    "date",
    "é€",
    "Total",
    "2003-01-02",
    "1/2/03",
    "13.1.2004 25:61",
    "20030102",
    "a b",
];

fn feed(bytes: &[u8]) {
    let files = Files::new().with("input", bytes).with("clean.csv", CLEAN);
    for dataset in COMMANDS.iter().filter_map(|line| files.try_load(line).ok()) {
        let covariances = &dataset.covariances;
        assert!(
            covariances.variables().iter().all_unique()
                && covariances.samples().iter().all(|&rows| rows >= 2)
        );
        assert!(
            (0..covariances.classes().len())
                .all(|class| { matrix(covariances, class).iter().all(|value| value.is_finite()) })
        );
    }
    if let Ok(shown) = preview(&files.path("input"), &DataSpec::default()) {
        assert!(shown.rows.iter().all(|row| row.len() == shown.columns.len()));
    }
    if let Ok(factors) = read_pair_factors(&files.path("input"), &["beta".into(), "gamma".into()]) {
        assert!(factors.get(0, 1) >= 0.0);
    }
}

fn damaged(mut bytes: Vec<u8>, edits: &[(Index, u8)]) -> Vec<u8> {
    for (position, byte) in edits {
        *position.get_mut(&mut bytes) = *byte;
    }
    bytes
}

fn valid_files() -> Vec<Vec<u8>> {
    let mut gzipped = Vec::new();
    flate2::read::GzEncoder::new(CLEAN.as_bytes(), flate2::Compression::fast())
        .read_to_end(&mut gzipped)
        .unwrap();
    let array = npy(&ndarray::array![[2.0, 1.0], [1.0, 3.0]]);
    let own = [CLEAN.into(), gzipped, zipped(&[("a.npy", array.clone())]), array, workbook(&[("S", CLEAN)])];
    own.into_iter().chain(whole_trials().into_iter().map(fixture)).collect()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn arbitrary_bytes(start in select(vec![&b""[..], b"\xff\xfe", b"\x1f\x8b", b"PK\x03\x04", b"\x93NUMPY\x01\x00"]), bytes in vec(any::<u8>(), 0..200)) {
        feed(&[start, &bytes].concat());
    }

    #[test]
    fn tables_of_awkward_cells(
        rows in (1..5usize).prop_flat_map(|width| vec(vec(prop_oneof![select(&CELLS[..]), select(&CELLS[..6])], width..=width + width / 4), 0..7)),
        delimiter in select(&[",", ";", "\t", " "][..]),
    ) {
        feed(rows.iter().map(|row| row.join(delimiter)).join("\n").as_bytes());
    }

    #[test]
    fn valid_files_with_damage(file in select(valid_files()), edits in vec(any::<(Index, u8)>(), 1..4)) {
        feed(&damaged(file, &edits));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Damage to the archive stops at its checksums, so this damages the XML inside.
    #[test]
    fn workbooks_with_damaged_parts(edits in vec((any::<Index>(), select(&b"019AZ-\"<e"[..])), 1..3), part in select(&["sheet1.xml", "sharedStrings.xml", "workbook.xml"][..])) {
        let members = Content::built_in("", &workbook(&[("S", CLEAN)])).unzip(&LoadProgress::default()).unwrap();
        let parts = members.into_iter().map(|member| match member.name.ends_with(part) {
            true => (member.name, damaged(member.bytes, &edits)),
            false => (member.name, member.bytes),
        });
        feed(&zipped(&parts.collect_vec()));
    }
}
