//! The records before an SPSS file's cases, which describe its variables.

use std::collections::HashMap;

use encoding_rs::Encoding;

/// The file's unread bytes. Every read gives `None` past the end.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub rest: &'a [u8],
    pub big_endian: bool,
}

/// Eight bytes of a case: a number, or part of a string.
pub type Slot = [u8; 8];

impl<'a> Input<'a> {
    pub fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..length)
    }

    pub fn slot(&mut self) -> Option<Slot> {
        self.take(8)?.try_into().ok()
    }

    pub fn number_in(self, slot: Slot) -> f64 {
        if self.big_endian { f64::from_be_bytes(slot) } else { f64::from_le_bytes(slot) }
    }

    pub fn slot_of(self, number: f64) -> Slot {
        if self.big_endian { number.to_be_bytes() } else { number.to_le_bytes() }
    }

    pub fn offset(&mut self) -> Option<usize> {
        let slot = self.slot()?;
        self.number_in(slot).to_bits().try_into().ok()
    }

    fn integer(&mut self) -> Option<i32> {
        let bytes = self.take(4)?.try_into().ok()?;
        Some(if self.big_endian { i32::from_be_bytes(bytes) } else { i32::from_le_bytes(bytes) })
    }

    fn count(&mut self) -> Option<usize> {
        self.integer()?.try_into().ok()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Compression {
    None,
    Bytecode,
    /// Bytecode in zlib blocks: a zsav file.
    Zlib,
}

pub struct Variable<'a> {
    pub name: &'a [u8],
    /// In bytes for a string, and 0 for a number.
    pub width: usize,
    pub first_slot: usize,
    pub is_date: bool,
    pub missing_values: Vec<Slot>,
    pub missing_range: Option<[f64; 2]>,
    /// Among the dictionary's `label_sets`.
    pub label_set: Option<usize>,
}

pub struct Dictionary<'a> {
    pub compression: Compression,
    /// What bytecode adds to a small whole number.
    pub bias: f64,
    pub cases: Option<usize>,
    pub weight_slot: Option<usize>,
    /// The length of a case.
    pub slots: usize,
    pub variables: Vec<Variable<'a>>,
    pub label_sets: Vec<Vec<(Slot, &'a [u8])>>,
    pub encoding: Option<&'static Encoding>,
    long_names: HashMap<&'a [u8], &'a [u8]>,
    long_strings: HashMap<&'a [u8], &'a [u8]>,
}

impl<'a> Dictionary<'a> {
    /// Also returns what follows the dictionary.
    pub fn parse(bytes: &'a [u8]) -> Option<(Self, Input<'a>)> {
        let mut input = Input { rest: bytes.get(72..)?, big_endian: bytes[64] == 0 };
        let mut dictionary = Self {
            compression: *[Compression::None, Compression::Bytecode, Compression::Zlib]
                .get(input.count()?)?,
            weight_slot: input.count()?.checked_sub(1),
            cases: input.integer()?.try_into().ok(),
            bias: input.slot().map(|slot| input.number_in(slot))?,
            slots: 0,
            variables: Vec::new(),
            label_sets: Vec::new(),
            encoding: None,
            long_names: HashMap::new(),
            long_strings: HashMap::new(),
        };
        // The date, the time and the file's label.
        input.take(84)?;
        loop {
            match input.integer()? {
                2 => dictionary.add_variable(&mut input)?,
                3 => dictionary.add_labels(&mut input)?,
                6 => drop(input.count().and_then(|lines| input.take(lines.checked_mul(80)?))?),
                7 => dictionary.add_extension(&mut input)?,
                999 => break,
                _ => return None,
            }
        }
        input.integer()?;
        dictionary.apply_extensions();
        let fits = |variable: &Variable| variable.first_slot + variable.width.div_ceil(8) <= dictionary.slots;
        (!dictionary.variables.is_empty() && dictionary.variables.iter().all(fits))
            .then_some((dictionary, input))
    }

    fn add_variable(&mut self, input: &mut Input<'a>) -> Option<()> {
        const DATE_FORMATS: [i32; 10] = [20, 22, 23, 24, 28, 29, 30, 38, 39, 41];
        let (width, has_label, missing) = (input.integer()?, input.integer()?, input.integer()?);
        let (format, _) = (input.integer()? >> 16 & 0xff, input.integer()?);
        let name = input.take(8)?.trim_ascii_end();
        if has_label != 0 {
            let length = input.count()?;
            input.take(length.next_multiple_of(4))?;
        }
        // A negative count means that the first two values bound a range.
        let mut missing_values =
            (0..missing.unsigned_abs()).map(|_| input.slot()).collect::<Option<Vec<_>>>()?;
        let mut missing_range = None;
        if missing < 0 {
            missing_range = Some(missing_values.first_chunk()?.map(|slot| input.number_in(slot)));
            missing_values.drain(..2);
        }
        // A string has a record of width −1 for each slot after its first.
        if let Ok(width) = width.try_into() {
            let (first_slot, is_date) = (self.slots, DATE_FORMATS.contains(&format));
            self.variables.push(Variable {
                name,
                width,
                first_slot,
                is_date,
                missing_values,
                missing_range,
                label_set: None,
            });
        }
        self.slots += 1;
        Some(())
    }

    fn add_labels(&mut self, input: &mut Input<'a>) -> Option<()> {
        let mut labels = Vec::new();
        for _ in 0..input.count()? {
            let (value, length) = (input.slot()?, usize::from(input.take(1)?[0]));
            labels.push((value, &input.take((length + 1).next_multiple_of(8) - 1)?[..length]));
        }
        input.integer().filter(|&record| record == 4)?;
        for _ in 0..input.count()? {
            let slot = input.count()?.checked_sub(1)?;
            let position = self.variables.binary_search_by_key(&slot, |variable| variable.first_slot).ok()?;
            self.variables[position].label_set = Some(self.label_sets.len());
        }
        self.label_sets.push(labels);
        Some(())
    }

    fn add_extension(&mut self, input: &mut Input<'a>) -> Option<()> {
        let (kind, length) = (input.integer()?, input.count()?.checked_mul(input.count()?)?);
        let content = input.take(length)?;
        let pairs = content.split(|&byte| byte == b'\t' || byte == 0).filter_map(|pair| {
            let (name, value) = pair.split_at(pair.iter().position(|&byte| byte == b'=')?);
            Some((name, &value[1..]))
        });
        match kind {
            3 if self.encoding.is_none() => {
                let code_page = Input { rest: content.get(28..)?, ..*input }.integer()?;
                self.encoding = Encoding::for_label_no_replacement(format!("windows-{code_page}").as_bytes());
            }
            13 => self.long_names.extend(pairs),
            14 => self.long_strings.extend(pairs),
            20 => self.encoding = Encoding::for_label_no_replacement(content).or(self.encoding),
            _ => {}
        }
        Some(())
    }

    /// A string of over 255 bytes is stored as several variables. Only labels matter here, so the first will do.
    fn apply_extensions(&mut self) {
        const BYTES_PER_PART: usize = 252;
        let mut parts_left = 0;
        self.variables.retain(|variable| {
            let is_first = parts_left == 0;
            if is_first {
                let width = self
                    .long_strings
                    .get(variable.name)
                    .and_then(|digits| str::from_utf8(digits).ok()?.parse().ok());
                parts_left = width.map_or(1, |width: usize| width.div_ceil(BYTES_PER_PART).max(1));
            }
            parts_left -= 1;
            is_first
        });
        for variable in &mut self.variables {
            variable.name = self.long_names.get(variable.name).unwrap_or(&variable.name);
        }
    }
}
