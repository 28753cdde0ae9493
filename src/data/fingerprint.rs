//! A hash that tells whether two loads gave the same data.
//!
//! Sessions store it, so the bytes fed to the hash must never change. It covers parsed values, not the file:
//! saving a file with other line ends keeps its fingerprint. It covers them before any transform,
//! because logarithms may differ in their last bit from one machine to the next.

use std::fmt;
use std::str::FromStr;

use sha2::{Digest, Sha256};

/// A digest that tells one data set from another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fingerprint(u128);

impl fmt::Display for Fingerprint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:032x}", self.0)
    }
}

impl FromStr for Fingerprint {
    type Err = String;

    fn from_str(digits: &str) -> Result<Self, String> {
        match u128::from_str_radix(digits, 16) {
            Ok(value) if digits.len() == 32 => Ok(Self(value)),
            _ => Err("a fingerprint is 32 hexadecimal digits".into()),
        }
    }
}

#[derive(Default)]
pub(super) struct Hasher(Sha256);

impl Hasher {
    pub fn count(&mut self, count: usize) {
        self.0.update((count as u64).to_le_bytes());
    }

    pub fn text(&mut self, text: &str) {
        self.count(text.len());
        self.0.update(text);
    }

    pub fn numbers<'a>(&mut self, values: impl IntoIterator<Item = &'a f64>) {
        // Adding zero turns −0 into 0, and every missing value hashes alike.
        let bits = |value: &f64| {
            if value.is_nan() { u64::MAX } else { (value + 0.0).to_bits() }
        };
        let bytes: Vec<u8> = values.into_iter().flat_map(|value| bits(value).to_le_bytes()).collect();
        self.0.update(bytes);
    }

    pub fn finish(self) -> Fingerprint {
        Fingerprint(self.0.finalize().iter().take(16).fold(0, |value, &byte| value << 8 | u128::from(byte)))
    }
}
