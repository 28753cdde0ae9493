//! Tables in memory read as the same table in a file does.

use super::*;
use crate::data::{MemoryColumn, MemoryTable};

/// The columns that parse as numbers are numbers.
fn table(origin: &str, text: &str) -> MemoryTable {
    let rows = cells(text);
    let column = |position: usize| {
        let cells = rows[1..].iter().map(|row| row[position]);
        let numbers = cells.clone().map(str::parse).try_collect().map(MemoryColumn::Numbers);
        numbers.unwrap_or_else(|_| MemoryColumn::Text(cells.map(String::from).collect()))
    };
    let mut table = MemoryTable::new(origin, (0..rows[0].len()).map(column).collect());
    table.names = Some(rows[0].iter().map(|&name| name.into()).collect());
    table
}

fn try_load(mut spec: DataSpec, options: &[(&str, &str)]) -> Result<Dataset, DataError> {
    options.iter().try_for_each(|(name, text)| spec.set(name, text))?;
    load(&spec, &LoadProgress::default())
}

#[track_caller]
fn loaded(table: MemoryTable, options: &[(&str, &str)]) -> Dataset {
    try_load(DataSpec::memory([table]), options).unwrap()
}

fn named(prefix: &str, count: usize) -> Option<std::sync::Arc<[String]>> {
    Some((1..=count).map(|number| format!("{prefix}{number}")).collect())
}

#[test]
fn a_data_frame_is_its_file() {
    let by_group = [("group", "group")];
    let coded = CLEAN.replace("ill", "1").replace("well", "2");
    for text in [CLEAN, &coded, &CLEAN.replace("0.75", "NaN"), &coded.replacen("\n2,", "\nNaN,", 1)] {
        let (found, expected) = (loaded(table("data", text), &by_group), read(text, "--group group"));
        assert_same(&found, &expected);
        assert_eq!(found.fingerprint, expected.fingerprint);
    }
    let classes = ["ill", "well"].map(|class| table(class, &class_file(class)));
    assert_same(&try_load(DataSpec::memory(classes), &[]).unwrap(), &clean());
}

#[test]
fn row_names_shift_no_position_and_can_name_the_variables() {
    let mut frame = table("data", CLEAN);
    frame.row_names = named("patient", 7);
    assert_eq!(
        loaded(frame, &[("group", "1"), ("columns", "2:3")]).covariances.variables(),
        ["größe", "beta"]
    );

    let mut turned = table("data", "a,b,c,d\n1.5,2,7,1\n0.5,4,1,3\n");
    turned.row_names = named("", 2);
    let found = loaded(turned, &[("transpose", "true")]);
    assert_same(
        &found,
        &Files::new().with("data.csv", "1,2\n1.5,0.5\n2,4\n7,1\n1,3\n").load("data.csv --header 1"),
    );
}

#[test]
fn every_column_of_a_matrix_is_a_variable() {
    let mut numbers = table("data", "id,x,y\n3,0.5,1\n1,0.25,7\n2,2,4\n");
    assert_eq!(loaded(numbers.clone(), &[]).covariances.variables(), ["x", "y"]);
    numbers.is_matrix = true;
    assert_eq!(loaded(numbers, &[]).covariances.variables(), ["id", "x", "y"]);
}

#[test]
fn a_table_stands_in_for_a_companion_file_and_is_not_kept() {
    let mut spec = DataSpec::memory([table("data", CLEAN)]);
    spec.annotate = Some(spec.stand_in(table("labels", "name,kind\nbeta,b\ngamma,b\ngröße,a\n")));
    let annotation = try_load(spec.clone(), &[("group", "group")]).unwrap().annotation.unwrap();
    assert_eq!(
        (annotation.title.as_str(), annotation.of_variable),
        ("kind", vec![Some(0), Some(1), Some(1)])
    );
    assert_eq!(spec.without_tables(), DataSpec::files(["-"]));
}

#[test]
fn errors_name_the_table_the_row_and_the_column() {
    let refusal = |table| try_load(DataSpec::memory([table]), &[]).unwrap_err().to_string();
    let infinite = refusal(table("data[0]", "x,y\n1,2\n3,inf\n4,5\n"));
    assert!(infinite.starts_with("data[0], row 2, column \"y\": \"inf\" is infinite"), "{infinite}");
    let mut ragged = table("data", CLEAN);
    ragged.row_names = named("", 3);
    assert!(refusal(ragged).contains("one length"));
    assert!(refusal(MemoryTable::new("data", Vec::new())).contains("no columns"));
    assert!(refusal(table("data", "x,y\n")).contains("no rows"));
}
