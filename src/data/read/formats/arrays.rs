//! NumPy's npy and npz files.
//!
//! A matrix or a record array is one sheet, and a three-dimensional array is a stack of them. In an npz file a vector of strings
//! names the columns, and the vector that `--group` names labels the rows.

use super::damage::damaged;
use super::dtype::{Dtype, Element, Header};
use super::fields::{self, Field};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::names::folded;
use crate::data::note::{quoted, quoted_few};
use crate::data::progress::Stage;
use crate::data::read::content::{Content, Member};
use crate::data::read::grid::Grid;
use crate::data::read::reading::Reading;
use crate::data::read::sheet::{Declared, Format, Sheet, chosen_parts, part_origin};

pub const MAGIC: &[u8] = b"\x93NUMPY";
const OBJECTS: &str = "it holds Python objects, which only Python can read; save text as strings, with np.array(names, dtype=str) or astype(\"U32\") for a field";

pub fn read_npy(content: &Content, reading: &mut Reading) -> Result<Vec<Sheet>> {
    let array = Array::parse(&content.stem, &content.bytes, content.origin.clone())?;
    array.to_sheets(None, None, reading)
}

pub fn read_npz(content: &Content, members: &[Member], reading: &mut Reading) -> Result<Vec<Sheet>> {
    let origin = &content.origin;
    let names: Vec<String> =
        members.iter().map(|member| member.name.trim_end_matches(".npy").to_owned()).collect();
    let chosen = chosen_parts(&names, "array", origin, reading)?;
    let is_chosen = |position| chosen.as_ref().is_none_or(|chosen| chosen.contains(&position));
    let mut arrays = Vec::new();
    for (position, (name, member)) in names.iter().zip(members).enumerate() {
        match Array::parse(name, &member.bytes, part_origin(origin, "array", name)) {
            Ok(array) if !array.is_table() || is_chosen(position) => arrays.push(array),
            Err(error) if is_chosen(position) => return Err(error),
            _ => {}
        }
    }
    let (matrices, vectors): (Vec<&Array>, Vec<&Array>) = arrays.iter().partition(|array| array.is_table());
    if matrices.is_empty() {
        vectors.iter().try_for_each(|vector| vector.element().map(drop))?;
        return Err(DataError::at(origin, "there is no matrix here; save one with a row per sample"));
    }

    let group = reading.spec.group.as_deref().map(folded);
    let labels = vectors.iter().copied().find(|vector| Some(folded(vector.name)) == group);
    let mut unused: Vec<&Array> =
        vectors.into_iter().filter(|vector| Some(folded(vector.name)) != group).collect();
    for vector in unused.extract_if(.., |vector| matches!(vector.dtype, Dtype::Objects)) {
        reading.warn(format!("{}: set aside, as {OBJECTS}", vector.origin));
    }
    let [rows, columns] = matrices[0].last_two_sizes();
    let width = if reading.spec.transpose { rows } else { columns };
    let header = unused
        .iter()
        .position(|vector| vector.element().is_ok_and(Element::is_text) && vector.shape == [width]);
    let header = header.map(|position| unused.remove(position));
    if !unused.is_empty() {
        let names = quoted_few(unused.iter().map(|vector| vector.name));
        reading.inform(message!(
            "{origin}: set aside the vectors {names}; ",
            Setting::Group,
            " can name one that labels the rows"
        ));
    }
    let mut sheets = Vec::new();
    for matrix in matrices {
        sheets.extend(matrix.to_sheets(header, labels, reading)?);
    }
    Ok(sheets)
}

struct Array<'a> {
    name: &'a str,
    origin: String,
    dtype: Dtype,
    shape: Vec<usize>,
    column_major: bool,
    data: &'a [u8],
}

impl<'a> Array<'a> {
    fn parse(name: &'a str, bytes: &'a [u8], origin: String) -> Result<Self> {
        let (header, data) =
            Header::parse(bytes).ok_or_else(|| damaged(&origin, "array", "its header cannot be read"))?;
        let Header { dtype, column_major, shape } = header;
        if let Some(size) = dtype.size() {
            let length = shape.iter().try_fold(size, |length, &size| length.checked_mul(size));
            if length != Some(data.len()) {
                return Err(damaged(&origin, "array", "its length does not match its shape"));
            }
        }
        Ok(Self { name, origin, dtype, column_major, shape, data })
    }

    fn is_table(&self) -> bool {
        self.shape.len() >= 2 || matches!(self.dtype, Dtype::Records(_))
    }

    fn element(&self) -> Result<&Element> {
        let problem = match &self.dtype {
            Dtype::Plain(element) => return Ok(element),
            Dtype::Records(_) => "a record array must have one dimension; flatten it with ravel".into(),
            Dtype::Objects if self.shape.len() < 2 => OBJECTS.into(),
            Dtype::Objects => {
                "the dtype is object, which only Python can read; convert it with np.array(x, dtype=float)"
                    .into()
            }
            Dtype::Other(descriptor) => format!(
                "the dtype {} is not supported; convert it with np.array(x, dtype=float), or dtype=str for labels",
                quoted(descriptor)
            ),
        };
        Err(DataError::at(&self.origin, problem))
    }

    /// Each field of a record array is a column.
    fn records_to_sheet(&self, parts: &[(String, Element)], rows: usize) -> Result<Sheet> {
        limits::check_table(rows, parts.len(), &self.origin)?;
        let (size, mut offset, mut fields) = (self.data.len() / rows.max(1), 0, Vec::new());
        for (name, element) in parts {
            let cells = (0..rows).map(|row| &self.data[row * size + offset..][..element.size]);
            fields.extend(element.cells(cells).map(|cells| Field::new(name, cells)));
            offset += element.size;
        }
        fields::sheet(&self.origin, self.name, "NumPy record array", fields)
    }

    fn last_two_sizes(&self) -> [usize; 2] {
        self.shape.last_chunk().copied().unwrap_or_default()
    }

    fn push(&self, offset: usize, grid: &mut Grid) {
        if let Dtype::Plain(element) = &self.dtype {
            element.push(&self.data[offset * element.size..][..element.size], grid);
        }
    }

    /// With `--transpose` the grid is turned here, so that names and labels join the right sides.
    fn to_sheets(
        &self,
        header: Option<&Array>,
        labels: Option<&Array>,
        reading: &Reading,
    ) -> Result<Vec<Sheet>> {
        if let (Dtype::Records(parts), &[rows]) = (&self.dtype, &self.shape[..]) {
            return Ok(vec![self.records_to_sheet(parts, rows)?]);
        }
        [Some(self), header, labels].into_iter().flatten().try_for_each(|array| array.element().map(drop))?;
        let layers = match self.shape[..] {
            [_, _] if !self.data.is_empty() => 1,
            [layers, _, _] if !self.data.is_empty() => layers,
            _ => {
                let problem = format!(
                    "the shape is {:?}; save rows × variables, or classes × rows × variables",
                    self.shape
                );
                return Err(DataError::at(&self.origin, problem));
            }
        };
        limits::CLASSES.check(layers, &self.origin)?;
        let [mut rows, mut columns] = self.last_two_sizes();
        let [layer_step, mut row_step, mut column_step] =
            if self.column_major { [1, layers, layers * rows] } else { [rows * columns, columns, 1] };
        if reading.spec.transpose {
            (rows, columns, row_step, column_step) = (columns, rows, column_step, row_step);
        }
        limits::check_table(layers * rows, columns, &self.origin)?;
        for (vector, size) in [(header, columns), (labels, rows)] {
            if let Some(vector) = vector.filter(|vector| vector.shape != [size]) {
                let problem = format!("it does not have the {size} entries that {} needs", quoted(self.name));
                return Err(DataError::at(&vector.origin, problem));
            }
        }

        let has_header = header.is_some() || labels.is_some();
        let to_sheet = |layer: usize| {
            let (origin, class) = match self.shape.len() {
                2 => (self.origin.clone(), self.name.to_owned()),
                _ => {
                    (format!("{}, matrix {}", self.origin, layer + 1), format!("{}-{}", self.name, layer + 1))
                }
            };
            let mut grid = Grid::default();
            if has_header {
                for column in 0..columns {
                    match header {
                        Some(header) => header.push(column, &mut grid),
                        None => grid.push(&format!("V{}", column + 1)),
                    }
                }
                labels.inspect(|labels| grid.push(labels.name));
                grid.end_row(0, &origin)?;
            }
            for row in 0..rows {
                (0..columns).for_each(|column| {
                    self.push(layer * layer_step + row * row_step + column * column_step, &mut grid)
                });
                labels.inspect(|labels| labels.push(row, &mut grid));
                grid.end_row(row + 1, &origin)?;
                reading.progress.report(Stage::Splitting, row, rows)?;
            }
            Ok(Sheet {
                origin,
                class,
                format: Format::Array { has_header },
                description: "NumPy array".into(),
                grid,
                declared: Declared::default(),
            })
        };
        (0..layers).map(to_sheet).collect()
    }
}
