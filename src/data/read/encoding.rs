//! Bytes to text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::reading::Reading;
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};

const NOT_TEXT: &str =
    "this is not a text file, and its binary format is not known; export the table as CSV, xlsx or Parquet";
const NO_BREAK_SPACE: u8 = 0xa0;

/// A byte-order mark decides; then the look of UTF-16; then valid UTF-8; then `--encoding`; then Windows-1252.
pub fn decode(bytes: Vec<u8>, origin: &str, reading: &mut Reading) -> Result<(String, &'static Encoding)> {
    let named = reading.spec.dialect.encoding;
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(DataError::at(origin, "the encoding UTF-32 is not supported; save the file as UTF-8"));
    }
    let marked = Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0)));
    let (text, encoding) = match marked {
        Some((encoding, mark)) => (decode_strictly(&bytes[mark..], encoding, origin)?, encoding),
        None => match (String::from_utf8(bytes), named) {
            (Ok(text), _) => (text, UTF_8),
            (Err(error), Some(encoding)) => (decode_strictly(error.as_bytes(), encoding, origin)?, encoding),
            (Err(error), None) => {
                check_western(error.as_bytes(), error.utf8_error().valid_up_to(), origin)?;
                reading.warn(message!(
                    "{origin} is not UTF-8, so it was read as Windows-1252; if names look wrong, give ",
                    Setting::Encoding
                ));
                (decode_strictly(error.as_bytes(), WINDOWS_1252, origin)?, WINDOWS_1252)
            }
        },
    };
    if text.contains('\0') {
        return Err(DataError::at(origin, NOT_TEXT));
    }
    Ok((tidy_line_ends(text), encoding))
}

/// Windows-1252 gives every byte a meaning, so the signs of another encoding have to be looked for.
fn check_western(bytes: &[u8], first_invalid: usize, origin: &str) -> Result<()> {
    /// Western words have few accented letters in a row. Cyrillic and East Asian ones have little else.
    const LONGEST_WESTERN_RUN: usize = 3;
    if bytes.contains(&0) {
        return Err(DataError::at(origin, NOT_TEXT));
    }
    let valid: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|letter| !letter.is_ascii()).count())
        .sum();
    let is_foreign =
        |word: &[u8]| word.iter().filter(|&&byte| byte != NO_BREAK_SPACE).count() > LONGEST_WESTERN_RUN;
    let problem = if valid >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count() {
        message!(
            "this line is not UTF-8, although other text in the file is; retype it, or give ",
            Setting::Encoding
        )
    } else if bytes.split(u8::is_ascii).any(is_foreign) {
        message!(
            "the text is neither Unicode nor Western European; give ",
            Setting::Encoding,
            ", such as windows-1251, gbk or shift_jis"
        )
    } else {
        return Ok(());
    };
    let line = bytes[..first_invalid].iter().filter(|&&byte| byte == b'\n').count() + 1;
    Err(DataError::at(format!("{origin}, line {line}"), problem))
}

/// Digits and separators are ASCII, so in UTF-16 every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |offset| sample.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let (many, few) = (even.max(odd), even.min(odd));
    (4 * many > sample.len() && 10 * few < many).then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

fn decode_strictly(bytes: &[u8], encoding: &'static Encoding, origin: &str) -> Result<String> {
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    if malformed {
        let line =
            text.chars().take_while(|&letter| letter != '\u{fffd}').filter(|&letter| letter == '\n').count()
                + 1;
        let name = encoding.name();
        let problem = message!(
            "the bytes are not valid {name}; check ",
            Setting::Encoding,
            ", or save the file as UTF-8"
        );
        return Err(DataError::at(format!("{origin}, line {line}"), problem));
    }
    Ok(text.into_owned())
}

fn tidy_line_ends(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n");
    }
    if text.contains('\r') {
        text = text.replace('\r', "\n");
    }
    // Old Windows programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\u{1a}', '\n']).len());
    text
}
