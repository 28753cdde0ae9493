//! The header of an npy file, and the types of element that it may declare.

use itertools::Itertools;
use ndarray_npy::npy::header;

use super::arrays::MAGIC;
use super::fields::{Cells, Clock};
use crate::data::read::date;
use crate::data::read::grid::Grid;

pub struct Header {
    pub dtype: Dtype,
    pub column_major: bool,
    pub shape: Vec<usize>,
}

pub enum Dtype {
    Plain(Element),
    /// Each field's name and type.
    Records(Vec<(String, Element)>),
    /// The array is a pickle, if even one of its fields holds objects.
    Objects,
    Other(String),
}

pub struct Element {
    kind: Kind,
    pub size: usize,
    big_endian: bool,
}

#[derive(Clone, Copy)]
enum Kind {
    Float,
    Signed,
    Unsigned,
    /// Fixed-length UTF-32.
    Text,
    Bytes,
    Time(Clock),
    /// The padding between fields.
    Void,
}

impl Header {
    /// Also returns the array's data.
    pub fn parse(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let mut data = Some(bytes).filter(|bytes| has_modest_header(bytes))?;
        let header = header::Header::from_reader(&mut data).ok()?;
        let descriptor = &header.type_descriptor;
        let fields = descriptor.as_list().and_then(|fields| {
            let texts = fields
                .iter()
                .map(|field| field.as_tuple()?.iter().map(|part| part.as_string()).collect_tuple());
            texts.map(|texts| texts.and_then(|(name, kind)| name.zip(kind))).collect::<Option<Vec<_>>>()
        });
        let dtype = match (descriptor.as_string(), fields) {
            (Some(kind), _) if kind.starts_with("|O") => Some(Dtype::Objects),
            (Some(kind), _) => {
                Element::parse(kind).filter(|element| !matches!(element.kind, Kind::Void)).map(Dtype::Plain)
            }
            (_, Some(fields)) if fields.iter().any(|(_, kind)| kind.starts_with("|O")) => {
                Some(Dtype::Objects)
            }
            (_, Some(fields)) if !fields.is_empty() => {
                let parts =
                    fields.into_iter().map(|(name, kind)| Some((name.clone(), Element::parse(kind)?)));
                parts.collect::<Option<_>>().map(Dtype::Records)
            }
            _ => None,
        };
        let dtype = dtype.unwrap_or_else(|| Dtype::Other(descriptor.to_string().trim_matches('\'').into()));
        Some((Self { dtype, column_major: header.layout.is_fortran(), shape: header.shape }, data))
    }
}

/// The header's parser allocates the length that the file declares, and takes exponential time on nested brackets.
fn has_modest_header(bytes: &[u8]) -> bool {
    const LONGEST: usize = 1 << 20;
    const DEEPEST: usize = 4;
    let (length, rest) = match bytes.strip_prefix(MAGIC) {
        Some(&[1, _, a, b, ref rest @ ..]) => (usize::from(u16::from_le_bytes([a, b])), rest),
        Some(&[_, _, a, b, c, d, ref rest @ ..]) => (u32::from_le_bytes([a, b, c, d]) as usize, rest),
        _ => return false,
    };
    let (mut depth, mut quote, mut escaped) = (0usize, None, false);
    let stays_shallow = |&byte: &u8| {
        match (quote, byte) {
            _ if std::mem::take(&mut escaped) => {}
            (Some(_), b'\\') => escaped = true,
            (Some(open), _) if byte == open => quote = None,
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth <= DEEPEST
    };
    length <= LONGEST && rest.iter().take(length).all(stays_shallow)
}

impl Dtype {
    pub fn size(&self) -> Option<usize> {
        match self {
            Self::Plain(element) => Some(element.size),
            Self::Records(parts) => {
                Some(parts.iter().map(|(_, element)| element.size).fold(0, usize::saturating_add))
            }
            Self::Objects | Self::Other(_) => None,
        }
    }
}

impl Element {
    /// From a descriptor such as `<f8` or `<M8[ns]`.
    fn parse(descriptor: &str) -> Option<Self> {
        let (code, unit) = descriptor.split_once('[').unwrap_or((descriptor, ""));
        let size: usize = code.get(2..)?.parse().ok()?;
        let (kind, size) = match (code.get(1..2)?, size) {
            ("f", 4 | 8) => (Kind::Float, size),
            ("i", 1 | 2 | 4 | 8) => (Kind::Signed, size),
            ("u" | "b", 1 | 2 | 4 | 8) => (Kind::Unsigned, size),
            ("U", 1..) => (Kind::Text, size.checked_mul(4)?),
            ("S", 1..) => (Kind::Bytes, size),
            ("V", 1..) => (Kind::Void, size),
            ("M", 8) => {
                let units = [
                    ("D]", Clock::DAILY),
                    ("h]", 1.0 / 3600.0),
                    ("m]", 1.0 / 60.0),
                    ("s]", 1.0),
                    ("ms]", 1e3),
                    ("us]", 1e6),
                    ("ns]", 1e9),
                ];
                (Kind::Time(Clock::unix(units.into_iter().find(|&(name, _)| name == unit)?.1)), size)
            }
            _ => return None,
        };
        Some(Self { kind, size, big_endian: descriptor.starts_with('>') })
    }

    pub fn is_text(&self) -> bool {
        matches!(self.kind, Kind::Text | Kind::Bytes | Kind::Time(_))
    }

    pub fn push(&self, bytes: &[u8], grid: &mut Grid) {
        if self.is_text() { grid.push(&self.text(bytes)) } else { grid.push_number(self.number(bytes)) }
    }

    /// `None` for padding.
    pub fn cells<'a>(&self, stored: impl Iterator<Item = &'a [u8]>) -> Option<Cells> {
        match self.kind {
            Kind::Void => None,
            _ if self.is_text() => Some(Cells::Text(stored.map(|bytes| self.text(bytes)).collect())),
            _ => Some(Cells::Numbers(stored.map(|bytes| self.number(bytes)).collect())),
        }
    }

    fn bits(&self, bytes: &[u8]) -> u64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
    }

    fn number(&self, bytes: &[u8]) -> f64 {
        let (bits, unused_bits) = (self.bits(bytes), 64 - 8 * self.size);
        match self.kind {
            Kind::Float if self.size == 4 => f32::from_bits(bits as u32).into(),
            Kind::Float => f64::from_bits(bits),
            Kind::Unsigned => bits as f64,
            _ => ((bits << unused_bits) as i64 >> unused_bits) as f64,
        }
    }

    fn text(&self, bytes: &[u8]) -> String {
        const NOT_A_TIME: u64 = 1 << 63;
        match self.kind {
            Kind::Time(_) if self.bits(bytes) == NOT_A_TIME => String::new(),
            Kind::Time(clock) => clock.read(self.number(bytes)).map(date::spelled).unwrap_or_default(),
            Kind::Bytes => String::from_utf8_lossy(bytes).trim_end_matches('\0').into(),
            _ => {
                let letters = bytes.chunks(4).filter_map(|letter| char::from_u32(self.bits(letter) as u32));
                letters.take_while(|&letter| letter != '\0').collect()
            }
        }
    }
}
