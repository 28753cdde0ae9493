//! Tables, arguments and results, between R and the library. `R/convert.R` has checked what comes in.

use cmggm::embed::{Argument, Cells, Data, Failure, ResultTable, Warning};
use cmggm::study::{MemoryColumn, MemoryTable};
use extendr_api::prelude::*;
use serde_json::Value;

/// Paths, or a list of tables.
pub fn sources(data: &Robj) -> Data {
    match data.as_list() {
        Some(tables) => Data::Tables(tables.values().map(|parts| table(&parts)).collect()),
        None => Data::Files(texts(data).into_iter().map(Into::into).collect()),
    }
}

pub fn arguments(options: &List) -> Vec<(String, Argument)> {
    let argument = |value: &Robj| {
        let number = |&number: &f64| if number.is_nan() { "NA".into() } else { number.to_string() };
        let words = value
            .as_real_slice()
            .map_or_else(|| texts(value), |numbers| numbers.iter().map(number).collect());
        match <[String; 1]>::try_from(words) {
            _ if value.is_list() => Argument::Table(table(value)),
            Ok([word]) => Argument::Text(word),
            Err(words) => Argument::List(words),
        }
    };
    options.iter().map(|(name, value)| (name.to_owned(), argument(&value))).collect()
}

fn table(parts: &Robj) -> MemoryTable {
    let part = |name: &str| parts.dollar(name).unwrap_or_default();
    let mut values = Vec::new();
    for cells in part("columns").as_list().unwrap_or_default().values() {
        match cells.as_real_slice() {
            Some(numbers) if cells.is_matrix() => {
                let column = |column: usize| numbers[column * cells.nrows()..][..cells.nrows()].into();
                values.extend((0..cells.ncols()).map(column).map(MemoryColumn::Numbers));
            }
            Some(numbers) => values.push(MemoryColumn::Numbers(numbers.into())),
            None => values.push(MemoryColumn::Text(texts(&cells).into())),
        }
    }
    let mut table = MemoryTable::new(texts(&part("origin")).concat(), values);
    table.class = texts(&part("label")).concat();
    table.names = part("names").as_string_vector();
    table.row_names = part("row_names").as_string_vector().map(Into::into);
    table.is_matrix = part("is_matrix").as_bool() == Some(true);
    table
}

fn texts(value: &Robj) -> Vec<String> {
    value.as_string_vector().unwrap_or_default()
}

pub fn columns(table: ResultTable) -> List {
    let column = |(name, cells): (String, Cells)| {
        let cells: Robj = match cells {
            Cells::Numbers(cells) => Doubles::from_values(
                cells.into_iter().map(|cell| if cell.is_nan() { Rfloat::na() } else { cell.into() }),
            )
            .into(),
            Cells::Integers(cells) => cells.into(),
            Cells::Switches(cells) => cells.into(),
            Cells::Text(cells) => cells.into(),
        };
        (name, cells)
    };
    List::from_pairs(table.into_iter().map(column).collect::<Vec<_>>())
}

/// Arrays of numbers or of texts become vectors.
pub fn json(value: &Value) -> Robj {
    match value {
        Value::Null => ().into(),
        Value::Bool(switch) => (*switch).into(),
        Value::Number(number) => number.as_f64().into(),
        Value::String(text) => text.as_str().into(),
        Value::Array(items) => {
            let texts = items.iter().map(Value::as_str).collect::<Option<Vec<_>>>().map(Robj::from);
            let numbers = || items.iter().map(Value::as_f64).collect::<Option<Vec<_>>>().map(Robj::from);
            texts.or_else(numbers).unwrap_or_else(|| List::from_values(items.iter().map(json)).into())
        }
        Value::Object(fields) => List::from_pairs(
            fields.iter().map(|(key, field)| (key.as_str(), json(field))).collect::<Vec<_>>(),
        )
        .into(),
    }
}

pub fn warnings(found: &[Warning]) -> List {
    found
        .iter()
        .map(|warning| list!(topic = <&str>::from(warning.topic), text = warning.text.as_str()))
        .collect()
}

/// The value, or else the failure's text with a class by which R raises it.
pub fn or_failure(outcome: std::result::Result<impl Into<Robj>, Failure>) -> Robj {
    outcome.map(Into::into).unwrap_or_else(|failure| {
        let mut text = Robj::from(failure.text);
        text.set_class(["cmggm_failure"]).expect("a string can have a class");
        text
    })
}
