//! NumPy's npy and npz files.
//!
//! A matrix is one sheet and a three-dimensional array is a stack of them. In an npz file a vector of strings
//! names the columns, and the vector that `--group` names labels the rows.

use ndarray_npy::npy::header::Header;

use super::content::{Content, Member};
use super::grid::Grid;
use super::reading::Reading;
use super::sheet::{Format, Sheet, chosen_parts, part_origin};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::names::folded;
use crate::data::note::{quoted, quoted_few};
use crate::data::progress::Stage;

pub const MAGIC: &[u8] = b"\x93NUMPY";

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
            Ok(array) if array.shape.len() < 2 || is_chosen(position) => arrays.push(array),
            Err(error) if is_chosen(position) => return Err(error),
            _ => {}
        }
    }
    let (matrices, vectors): (Vec<&Array>, Vec<&Array>) =
        arrays.iter().partition(|array| array.shape.len() >= 2);
    if matrices.is_empty() {
        return Err(DataError::at(origin, "there is no matrix here; save one with a row per sample"));
    }

    let group = reading.spec.group.as_deref().map(folded);
    let labels = vectors.iter().copied().find(|vector| Some(folded(vector.name)) == group);
    let mut unused: Vec<&Array> =
        vectors.into_iter().filter(|vector| Some(folded(vector.name)) != group).collect();
    let [rows, columns] = matrices[0].last_two_sizes();
    let width = if reading.spec.transpose { rows } else { columns };
    let header =
        unused.iter().position(|vector| vector.element.kind == Kind::Text && vector.shape == [width]);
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

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Float,
    Signed,
    Unsigned,
    /// Fixed-length UTF-32.
    Text,
}

struct Element {
    kind: Kind,
    size: usize,
    big_endian: bool,
}

impl Element {
    /// From a descriptor such as `<f8`.
    fn parse(descriptor: &str) -> Option<Self> {
        let size: usize = descriptor.get(2..)?.parse().ok()?;
        let (kind, size) = match (descriptor.get(1..2)?, size) {
            ("f", 4 | 8) => (Kind::Float, size),
            ("i", 1 | 2 | 4 | 8) => (Kind::Signed, size),
            ("u" | "b", 1 | 2 | 4 | 8) => (Kind::Unsigned, size),
            ("U", 1..) => (Kind::Text, size.checked_mul(4)?),
            _ => return None,
        };
        Some(Self { kind, size, big_endian: descriptor.starts_with('>') })
    }

    fn bits(&self, bytes: &[u8]) -> u64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
    }

    fn push(&self, bytes: &[u8], grid: &mut Grid) {
        match self.kind {
            Kind::Float if self.size == 4 => grid.push_number(f32::from_bits(self.bits(bytes) as u32).into()),
            Kind::Float => grid.push_number(f64::from_bits(self.bits(bytes))),
            Kind::Unsigned => grid.push_number(self.bits(bytes) as f64),
            Kind::Signed => {
                let unused_bits = 64 - 8 * self.size;
                grid.push_number(((self.bits(bytes) << unused_bits) as i64 >> unused_bits) as f64);
            }
            Kind::Text => {
                let letters = bytes.chunks(4).filter_map(|letter| char::from_u32(self.bits(letter) as u32));
                grid.push(&letters.take_while(|&letter| letter != '\0').collect::<String>());
            }
        }
    }
}

struct Array<'a> {
    name: &'a str,
    origin: String,
    element: Element,
    shape: Vec<usize>,
    column_major: bool,
    data: &'a [u8],
}

impl<'a> Array<'a> {
    fn parse(name: &'a str, bytes: &'a [u8], origin: String) -> Result<Self> {
        let damaged =
            |cause: &str| DataError::at(&origin, format!("the array is damaged ({cause}); save it again"));
        if !has_modest_header(bytes) {
            return Err(damaged("its header is missing or too long"));
        }
        let mut data = bytes;
        let header = Header::from_reader(&mut data).map_err(|_| damaged("its header cannot be read"))?;
        let element = header.type_descriptor.as_string().and_then(|descriptor| Element::parse(descriptor));
        let element = element.ok_or_else(|| {
            let kind = quoted(header.type_descriptor.to_string().trim_matches('\''));
            DataError::at(
                &origin,
                format!(
                    "the dtype {kind} is not supported; convert it with np.array(x, dtype=float), or dtype=str for labels"
                ),
            )
        })?;
        let length = header.shape.iter().try_fold(element.size, |length, &size| length.checked_mul(size));
        if length != Some(data.len()) {
            return Err(damaged("its length does not match its shape"));
        }
        Ok(Self {
            name,
            origin,
            element,
            column_major: header.layout.is_fortran(),
            shape: header.shape,
            data,
        })
    }

    fn last_two_sizes(&self) -> [usize; 2] {
        self.shape.last_chunk().copied().unwrap_or_default()
    }

    fn push(&self, offset: usize, grid: &mut Grid) {
        self.element.push(&self.data[offset * self.element.size..][..self.element.size], grid);
    }

    /// With `--transpose` the grid is turned here, so that names and labels join the right sides.
    fn to_sheets(
        &self,
        header: Option<&Array>,
        labels: Option<&Array>,
        reading: &Reading,
    ) -> Result<Vec<Sheet>> {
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
        limits::CELLS.check(self.data.len() / self.element.size, &self.origin)?;
        let [mut rows, mut columns] = self.last_two_sizes();
        let [layer_step, mut row_step, mut column_step] =
            if self.column_major { [1, layers, layers * rows] } else { [rows * columns, columns, 1] };
        if reading.spec.transpose {
            (rows, columns, row_step, column_step) = (columns, rows, column_step, row_step);
        }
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
            })
        };
        (0..layers).map(to_sheet).collect()
    }
}

/// The header's parser allocates the length that the file declares, and takes exponential time on nested brackets.
fn has_modest_header(bytes: &[u8]) -> bool {
    const LONGEST: usize = 4096;
    const MOST_BRACKETS: usize = 8;
    let (length, rest) = match bytes.strip_prefix(MAGIC) {
        Some(&[1, _, a, b, ref rest @ ..]) => (usize::from(u16::from_le_bytes([a, b])), rest),
        Some(&[_, _, a, b, c, d, ref rest @ ..]) => (u32::from_le_bytes([a, b, c, d]) as usize, rest),
        _ => return false,
    };
    let brackets = rest.iter().take(length).filter(|byte| b"([{".contains(byte));
    length <= LONGEST && brackets.count() <= MOST_BRACKETS
}
