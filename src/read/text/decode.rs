//! Bytes to text, in whatever encoding and with whatever line ends they were saved.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::read::error::{ErrorKind, Result};

/// How much of a file's start is looked at to tell its encoding.
pub const SNIFFED_BYTES: usize = 4096;

/// Encodings in which ASCII text has zero bytes.
#[derive(Clone, Copy)]
enum Wide {
    Utf16 { big_endian: bool },
    Utf32 { big_endian: bool },
}

/// The text, in which every line ends with `\n`, perhaps after `\r`.
///
/// Bytes that are not Unicode are taken as Windows-1252. Digits are the same in every legacy code
/// page, so another one garbles only names.
pub fn decode(mut bytes: Vec<u8>) -> Result<String> {
    refuse_binary(&bytes)?;
    if let Some(wide) = wide_encoding(&bytes) {
        bytes = widen(&bytes, wide).into_bytes();
    }
    if bytes.starts_with("\u{feff}".as_bytes()) {
        bytes.drain(..3);
    }
    // DOS ends a file with Ctrl-Z.
    while bytes.last() == Some(&0x1a) {
        bytes.pop();
    }
    if let Some(zero) = memchr::memchr(0, &bytes) {
        let line = 1 + memchr::memchr_iter(b'\n', &bytes[..zero]).count();
        let message = "the text turns binary here; the file is damaged, so export it again";
        return Err(ErrorKind::NotText.because(message).at(line));
    }
    end_lines_with_newline(&mut bytes);
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
        WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
    }))
}

/// Refuses a file whose first bytes are not text.
pub fn refuse_binary(bytes: &[u8]) -> Result<()> {
    const SAVE_AS_CSV: &str = "save the sheet as CSV";
    const EXPORT_RASTER: &str = "export the heights as ESRI ASCII or CSV";
    const KNOWN: [(&[u8], &str, &str); 7] = [
        (b"PK\x03\x04", "a workbook or zip archive", SAVE_AS_CSV),
        (b"\xd0\xcf\x11\xe0", "an Excel workbook", SAVE_AS_CSV),
        (b"\x1f\x8b", "compressed with gzip", "unpack it"),
        (b"\x93NUMPY", "a NumPy array", "write it with numpy.savetxt"),
        (b"\x89PNG", "an image", EXPORT_RASTER),
        (b"II*\0", "a TIFF image", EXPORT_RASTER),
        (b"MM\0*", "a TIFF image", EXPORT_RASTER),
    ];
    if let Some((_, what, remedy)) = KNOWN.iter().find(|known| bytes.starts_with(known.0)) {
        let message = format!("the file is binary ({what}), not text; {remedy}");
        return Err(ErrorKind::NotText.because(message));
    }
    let start = &bytes[..bytes.len().min(SNIFFED_BYTES)];
    let widened = wide_encoding(start).map(|wide| widen(start, wide));
    let start = widened.as_ref().map_or(start, String::as_bytes);
    let controls = start.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    if start.contains(&0) || controls * 32 > start.len() {
        let message = "the file is binary, not text; export the points as text, such as CSV";
        return Err(ErrorKind::NotText.because(message));
    }
    Ok(())
}

fn wide_encoding(bytes: &[u8]) -> Option<Wide> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => return Some(Wide::Utf32 { big_endian: false }),
        [0, 0, 0xfe, 0xff, ..] => return Some(Wide::Utf32 { big_endian: true }),
        [0xff, 0xfe, ..] => return Some(Wide::Utf16 { big_endian: false }),
        [0xfe, 0xff, ..] => return Some(Wide::Utf16 { big_endian: true }),
        _ => {}
    }
    // Without a mark, UTF-16 shows by the zero byte beside each ASCII character.
    let (pairs, _) = bytes[..bytes.len().min(SNIFFED_BYTES)].as_chunks::<2>();
    [false, true].into_iter().find_map(|big_endian| {
        let high = usize::from(!big_endian);
        let ascii = pairs.iter().filter(|pair| pair[high] == 0 && pair[1 - high] != 0).count();
        (ascii * 4 > pairs.len() * 3).then_some(Wide::Utf16 { big_endian })
    })
}

fn widen(bytes: &[u8], wide: Wide) -> String {
    match wide {
        Wide::Utf16 { big_endian } => {
            let encoding = if big_endian { UTF_16BE } else { UTF_16LE };
            encoding.decode_without_bom_handling(bytes).0.into_owned()
        }
        Wide::Utf32 { big_endian } => {
            let code = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
            let letter = |unit: &[u8; 4]| char::from_u32(code(*unit));
            let units = bytes.as_chunks::<4>().0.iter();
            units.map(|unit| letter(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        }
    }
}

/// Turns each lone `\r` into `\n`. Python's csv module on Windows ends one line with `\r\r\n`.
fn end_lines_with_newline(bytes: &mut [u8]) {
    let mut next = 0;
    while let Some(found) = memchr::memchr(b'\r', &bytes[next..]) {
        next += found + 1;
        if !matches!(bytes[next..], [b'\n', ..] | [b'\r', b'\n', ..]) {
            bytes[next - 1] = b'\n';
        }
    }
}
