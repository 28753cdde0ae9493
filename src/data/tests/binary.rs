//! Workbooks and NumPy files.

use std::io::{Cursor, Write};

use ndarray::{Array3, ShapeBuilder, array};
use ndarray_npy::WriteNpyExt;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::*;
use crate::data::{DataSpec, preview};

/// Each sheet's table starts at B3, under a title.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = Workbook::new();
    let as_date = Format::new().set_num_format("dd/mm/yyyy");
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        sheet.write(0, 0, "Results").unwrap();
        for (row, cells) in (2..).zip(cells(text)) {
            for (column, cell) in (1..).zip(cells) {
                match (cell.parse::<f64>(), ExcelDateTime::parse_from_str(cell)) {
                    (Ok(number), _) => sheet.write(row, column, number),
                    (_, Ok(date)) => sheet.write_with_format(row, column, &date, &as_date),
                    _ => sheet.write(row, column, cell.replace(';', ",")),
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap()
}

pub fn npy(array: &impl WriteNpyExt) -> Vec<u8> {
    let mut bytes = Vec::new();
    array.write_npy(&mut bytes).unwrap();
    bytes
}

fn npy_by_hand(descriptor: &str, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header = format!("{{'descr': '{descriptor}', 'fortran_order': False, 'shape': {shape}, }}\n");
    let start = [&b"\x93NUMPY\x01\x00"[..], &(header.len() as u16).to_le_bytes(), header.as_bytes()].concat();
    start.into_iter().chain(data).collect()
}

fn npy_of_words(words: &[&str]) -> Vec<u8> {
    let letters = words.iter().flat_map(|word| word.chars().pad_using(8, |_| '\0'));
    npy_by_hand(
        "<U8",
        &format!("({},)", words.len()),
        letters.flat_map(|letter| u32::from(letter).to_le_bytes()),
    )
}

pub fn zipped(members: &[(impl AsRef<str>, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(name.as_ref(), zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn numbers(text: &str) -> Array2<f64> {
    let values = cells(text).concat().iter().filter_map(|cell| cell.parse().ok()).collect_vec();
    Array2::from_shape_vec((values.len() / 3, 3), values).unwrap()
}

#[test]
fn a_workbook_with_a_group_column() {
    assert_same(&read(workbook(&[("About", "words,only"), ("Data", CLEAN)]), "--group group"), &clean());
}

#[test]
fn a_sheet_that_holds_other_numbers_points_to_the_flag() {
    let book = workbook(&[("Data", CLEAN), ("Ranges", "variable,low,high\nbeta,-2,3\ngamma,0,10")]);
    for flags in ["--group group", ""] {
        assert_refused(&book, flags, &["\"Ranges\"", "--sheets"]);
    }
    assert_same(&read(book, "--group group --sheets Data"), &clean());
}

#[test]
fn a_class_merged_over_its_rows_labels_them_all() {
    let rows = cells(CLEAN)[1..].iter().cloned().sorted_by_key(|row| row[0]).collect_vec();
    for (label_column, first_value) in [(0, 1), (3, 0)] {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write(0, label_column, "group").unwrap();
        sheet.write_row(0, first_value, ["größe", "beta", "gamma"]).unwrap();
        for (row, cells) in (1..).zip(&rows) {
            sheet
                .write_row(row, first_value, cells[1..].iter().map(|cell| cell.parse::<f64>().unwrap()))
                .unwrap();
        }
        for (first, last, label) in [(1, 4, "ill"), (5, 7, "well")] {
            sheet.merge_range(first, label_column, last, label_column, label, &Format::new()).unwrap();
        }
        assert_same(&read(book.save_to_buffer().unwrap(), "--group group"), &clean());
    }
}

#[test]
fn a_workbook_with_a_sheet_per_class() {
    let book = workbook(&[("ill", &class_file("ill")), ("well", &class_file("well"))]);
    assert_same(&read(&book, ""), &clean());
    let files = Files::new().with("two.xlsx", workbook(&[("north", CLEAN), ("south", CLEAN)]));
    assert!(preview(&files.path("two.xlsx"), &DataSpec::default()).unwrap().likely_groups.is_empty());
    assert_eq!(read(&book, "--sheets WELL").covariances.classes(), ["well"]);
    assert_refused(&book, "--sheets cured", &["no sheet \"cured\"", "\"ill\", \"well\""]);
}

#[test]
fn a_workbook_keeps_every_digit_and_its_dates() {
    let text = "day,a,b\n2003-01-02,0.30000000000000004,1e-300\n2003-01-03,1.234,2\n2003-02-01,3,5\n2003-02-02,4,4\n";
    let (found, expected) = (read(workbook(&[("S", text)]), "--period month"), read(text, "--period month"));
    assert_same(&found, &expected);
    assert_eq!(found.fingerprint, expected.fingerprint);
}

#[test]
fn numbers_stored_as_text_in_a_workbook() {
    let with_text = |number, text| workbook(&[("Data", &CLEAN.replace(number, text))]);
    for book in [with_text("-0.25", "-0;25"), with_text("1234.5", "1;234.5"), with_text("0.75", " 0.75")] {
        assert_same(&read(book, "--group group"), &clean());
    }
    let unclear = with_text("1100", "1;100");
    assert_refused(&unclear, "--group group", &["row 7, column \"größe\"", "--decimal"]);
    assert_same(&read(&unclear, "--group group --decimal point"), &clean());
}

#[test]
fn npy_in_any_layout_and_type() {
    let ill = numbers(&class_file("ill"));
    let expected = read(class_file("ill"), "");
    let mut column_major = Array2::zeros(ill.dim().f());
    column_major.assign(&ill);
    let big_endian = npy_by_hand(">f8", "(4, 3)", ill.iter().flat_map(|value| value.to_be_bytes()));
    for bytes in [npy(&ill), npy(&column_major), npy(&ill.mapv(|value| value as f32)), big_endian] {
        assert_same_numbers(&read(bytes, ""), &expected);
    }
    assert_same_numbers(&read(npy(&ill.t()), "--transpose"), &expected);
    assert_same(
        &read(npy(&array![[0i16, 1], [-300, 2], [7, -9]]), ""),
        &read("0,1\n-300,2\n7,-9", "--header none"),
    );
}

#[test]
fn a_three_dimensional_array_is_a_stack_of_classes() {
    let value = |(class, row, column): (usize, usize, usize)| {
        ((class + 2) * (row + 1) * (row + column + 3) % 11) as f64
    };
    for stack in [Array3::from_shape_fn((2, 4, 3), value), Array3::from_shape_fn((2, 4, 3).f(), value)] {
        let data = read(npy(&stack), "");
        assert_eq!(data.covariances.classes(), ["data-1", "data-2"]);
        let second = Array2::from_shape_fn((4, 3), |(row, column)| value((1, row, column)));
        assert_close(&matrix(&data.covariances, 1), &covariance_of(&second), 1e-13);
    }
}

#[test]
fn npz_with_an_array_per_class_or_a_vector_of_labels() {
    let names = ("names.npy", npy_of_words(&["größe", "beta", "gamma"]));
    let [ill, well] = ["ill", "well"].map(|class| npy(&numbers(&class_file(class))));
    assert_same(&read(zipped(&[("ill.npy", ill), ("well.npy", well), names.clone()]), ""), &clean());

    let labels = npy_of_words(&cells(CLEAN)[1..].iter().map(|row| row[0]).collect_vec());
    assert_same(
        &read(zipped(&[("X.npy", npy(&numbers(CLEAN))), ("y.npy", labels), names]), "--group y"),
        &clean(),
    );
}

#[test]
fn unusable_arrays_and_archives_are_named() {
    assert_refused(npy_by_hand("<f8", "(4000000000, 4000000000)", []), "", &["does not match its shape"]);
    assert_refused(
        npy_by_hand("<f8", &format!("{}1{}", "(".repeat(500), ",)".repeat(500)), []),
        "",
        &["header"],
    );
    assert_refused(npy_by_hand("|O", "(2, 2)", []), "", &["dtype", "dtype=float"]);
    assert_refused(npy(&array![1.0, 2.0]), "", &["shape is [2]"]);
    assert_refused(b"\xd0\xcf\x11\xe0\0\0", "", &["Excel", "xlsx"]);
}
