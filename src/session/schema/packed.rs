//! Large arrays, as base64 of their little-endian bytes.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::text::one_line;

/// A number with a fixed size in the file.
pub(super) trait Element: Copy {
    const SIZE: usize;
    fn write(self, bytes: &mut Vec<u8>);
    fn read(bytes: &[u8]) -> Vec<Self>;
}

macro_rules! elements {
    ($($kind:ty),+) => {$(
        impl Element for $kind {
            const SIZE: usize = size_of::<Self>();

            fn write(self, bytes: &mut Vec<u8>) {
                bytes.extend(self.to_le_bytes());
            }

            fn read(bytes: &[u8]) -> Vec<Self> {
                bytes.as_chunks().0.iter().copied().map(Self::from_le_bytes).collect()
            }
        }
    )+};
}

elements!(u32, u64, f32, f64);

pub(super) struct Packed<T>(pub Vec<T>);

impl Packed<u32> {
    /// Indices of variables and blocks, which are far below 2³².
    pub fn of_indices(indices: impl IntoIterator<Item = usize>) -> Self {
        Self(indices.into_iter().map(|index| index as u32).collect())
    }

    pub fn indices(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|&index| index as usize)
    }
}

/// The checksum is there because a changed character is usually still valid base64.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Array {
    count: usize,
    crc32: u32,
    base64: String,
}

impl<T: Element> Serialize for Packed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut bytes = Vec::with_capacity(self.0.len() * T::SIZE);
        self.0.iter().for_each(|element| element.write(&mut bytes));
        one_line(
            &Array { count: self.0.len(), crc32: crc32(&bytes), base64: STANDARD.encode(&bytes) },
            serializer,
        )
    }
}

impl<'de, T: Element> Deserialize<'de> for Packed<T> {
    /// Allocates by the length of the text, never by the count that the file claims.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let array = Array::deserialize(deserializer)?;
        let damaged = |how: String| D::Error::custom(format!("a packed array is damaged: {how}"));
        let bytes = STANDARD.decode(&array.base64).map_err(|error| damaged(error.to_string()))?;
        if array.count.checked_mul(T::SIZE) != Some(bytes.len()) {
            return Err(damaged(format!(
                "its count is {}, but it holds {}",
                array.count,
                bytes.len() / T::SIZE
            )));
        }
        if crc32(&bytes) != array.crc32 {
            return Err(damaged("its checksum does not match".into()));
        }
        Ok(Self(T::read(&bytes)))
    }
}

fn crc32(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}
