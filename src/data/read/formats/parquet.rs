//! Parquet files, a column at a time.

use bytes::Bytes;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;

use super::damage::{contained, damaged};
use super::fields::{self, Cells, Clock, Field};
use crate::data::error::Result;
use crate::data::limits;
use crate::data::note::quoted_few;
use crate::data::progress::Stage;
use crate::data::read::content::Content;
use crate::data::read::reading::Reading;
use crate::data::read::sheet::Sheet;

const NOUN: &str = "Parquet file";
/// What pandas calls an index without a name.
const UNNAMED_INDEX: &str = "__index_level_0__";

pub fn read(content: Content, reading: &mut Reading) -> Result<Sheet> {
    let Content { origin, stem, bytes, .. } = content;
    let fields = contained(&origin, NOUN, || read_fields(bytes.into(), &origin, reading))?;
    fields::sheet(&origin, &stem, "Parquet", fields)
}

fn read_fields(bytes: Bytes, origin: &str, reading: &mut Reading) -> Result<Vec<Field>> {
    let broken = |cause: ParquetError| damaged(origin, NOUN, cause);
    let file = SerializedFileReader::new(bytes).map_err(broken)?;
    let about = file.metadata().file_metadata();
    let sizes = file.metadata().row_groups().iter().map(|group| group.num_rows().try_into().unwrap_or(0));
    let sizes: Vec<usize> = sizes.collect();
    let columns = about.schema_descr().columns();
    limits::check_table(sizes.iter().copied().fold(0, usize::saturating_add), columns.len(), origin)?;

    let mut contents: Vec<Option<Cells>> = columns.iter().map(|column| empty_cells(column)).collect();
    for (position, &rows) in sizes.iter().enumerate() {
        let group = file.get_row_group(position).map_err(broken)?;
        for (index, (column, cells)) in columns.iter().zip(&mut contents).enumerate() {
            if let Some(cells) = cells {
                let reader = group.get_column_reader(index).map_err(broken)?;
                append(reader, column, rows, cells).map_err(broken)?;
            }
            reading.progress.report(
                Stage::Splitting,
                position * columns.len() + index,
                sizes.len() * columns.len(),
            )?;
        }
    }

    let indexes = pandas_indexes(about).unwrap_or_default();
    let (mut fields, mut unread) = (Vec::new(), Vec::new());
    for (column, cells) in columns.iter().zip(contents) {
        let name = column.path().parts().join(".");
        let Some(mut cells) = cells else {
            unread.push(name);
            continue;
        };
        if let Some(clock) = clock(column) {
            cells = cells.into_dates(|ticks| clock.read(ticks));
        }
        match name == UNNAMED_INDEX {
            // In front and without a name, as in the CSV file of the same frame.
            true => fields.insert(0, Field::new("", cells)),
            false => fields.push(Field { describes: indexes.contains(&name), ..Field::new(name, cells) }),
        }
    }
    if !unread.is_empty() {
        let names = quoted_few(unread);
        reading.warn(format!("{origin}: set aside {names} (lists, 16-bit floats or raw bytes); store each variable as a column of doubles"));
    }
    Ok(fields)
}

fn pandas_indexes(about: &FileMetaData) -> Option<Vec<String>> {
    let entry = about.key_value_metadata()?.iter().find(|entry| entry.key == "pandas")?;
    let frame: serde_json::Value = serde_json::from_str(entry.value.as_ref()?).ok()?;
    Some(
        frame["index_columns"]
            .as_array()?
            .iter()
            .filter_map(|name| Some(name.as_str()?.to_owned()))
            .collect(),
    )
}

fn is_decimal(column: &ColumnDescriptor) -> bool {
    column.converted_type() == ConvertedType::DECIMAL
}

/// `None` for a column that holds neither one number nor one text in each row.
fn empty_cells(column: &ColumnDescriptor) -> Option<Cells> {
    match column.physical_type() {
        _ if column.max_rep_level() > 0 => None,
        _ if is_decimal(column) => Some(Cells::Numbers(Vec::new())),
        Type::INT32 | Type::INT64 | Type::INT96 | Type::FLOAT | Type::DOUBLE => {
            Some(Cells::Numbers(Vec::new()))
        }
        Type::BOOLEAN | Type::BYTE_ARRAY => Some(Cells::Text(Vec::new())),
        Type::FIXED_LEN_BYTE_ARRAY => None,
    }
}

fn clock(column: &ColumnDescriptor) -> Option<Clock> {
    let ticks_per_second = match (column.converted_type(), column.logical_type_ref()) {
        (ConvertedType::DATE, _) => Clock::DAILY,
        (ConvertedType::TIMESTAMP_MILLIS, _) => 1e3,
        (ConvertedType::TIMESTAMP_MICROS, _) => 1e6,
        (_, Some(LogicalType::Timestamp(stamp))) if stamp.unit == TimeUnit::NANOS => 1e9,
        _ if column.physical_type() == Type::INT96 => 1e6,
        _ => return None,
    };
    Some(Clock::unix(ticks_per_second))
}

fn append(
    reader: ColumnReader,
    column: &ColumnDescriptor,
    rows: usize,
    cells: &mut Cells,
) -> Result<(), ParquetError> {
    use ColumnReader::*;
    let unit = if is_decimal(column) { 10f64.powi(column.type_scale()) } else { 1.0 };
    let unsigned = matches!(column.converted_type(), ConvertedType::UINT_32 | ConvertedType::UINT_64);
    let chunk = Chunk { rows, defined: column.max_def_level() };
    match (reader, cells) {
        (DoubleColumnReader(reader), Cells::Numbers(all)) => chunk.read(reader, all, f64::NAN, |value| value),
        (FloatColumnReader(reader), Cells::Numbers(all)) => chunk.read(reader, all, f64::NAN, f64::from),
        (Int32ColumnReader(reader), Cells::Numbers(all)) => chunk.read(reader, all, f64::NAN, |value| {
            if unsigned { f64::from(value as u32) } else { f64::from(value) / unit }
        }),
        (Int64ColumnReader(reader), Cells::Numbers(all)) => chunk.read(reader, all, f64::NAN, |value| {
            if unsigned { value as u64 as f64 } else { value as f64 / unit }
        }),
        (Int96ColumnReader(reader), Cells::Numbers(all)) => {
            chunk.read(reader, all, f64::NAN, |value| value.to_micros() as f64)
        }
        (ByteArrayColumnReader(reader), Cells::Numbers(all)) => {
            chunk.read(reader, all, f64::NAN, |value| whole_number(value.data()) / unit)
        }
        (FixedLenByteArrayColumnReader(reader), Cells::Numbers(all)) => {
            chunk.read(reader, all, f64::NAN, |value| whole_number(value.data()) / unit)
        }
        (ByteArrayColumnReader(reader), Cells::Text(all)) => {
            chunk.read(reader, all, String::new(), |value| String::from_utf8_lossy(value.data()).into())
        }
        (BoolColumnReader(reader), Cells::Text(all)) => {
            chunk.read(reader, all, String::new(), |truth| if truth { "TRUE" } else { "FALSE" }.into())
        }
        _ => Err(ParquetError::General("a column is not of its declared type".into())),
    }
}

/// From two's complement, with the highest byte first.
fn whole_number(bytes: &[u8]) -> f64 {
    let sign = if bytes.first().is_some_and(|&byte| byte >= 0x80) { -1.0 } else { 0.0 };
    bytes.iter().fold(sign, |number, &byte| 256.0 * number + f64::from(byte))
}

/// One column of one row group.
struct Chunk {
    rows: usize,
    /// The definition level of a value that is not null.
    defined: i16,
}

impl Chunk {
    fn read<Stored: DataType, Cell: Clone>(
        &self,
        mut reader: ColumnReaderImpl<Stored>,
        cells: &mut Vec<Cell>,
        missing: Cell,
        convert: impl Fn(Stored::T) -> Cell,
    ) -> Result<(), ParquetError> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        let (rows, ..) = reader.read_records(self.rows, Some(&mut levels), None, &mut values)?;
        if rows != self.rows {
            return Err(ParquetError::General("a column is cut short".into()));
        }
        // A column that allows no nulls has no levels.
        levels.resize(rows, self.defined);
        let mut values = values.into_iter().map(convert);
        let cell = |level| if level == self.defined { values.next() } else { None };
        cells.extend(levels.into_iter().map(cell).map(|cell| cell.unwrap_or_else(|| missing.clone())));
        Ok(())
    }
}
