//! Numbers and names as text.

/// Appends the shortest decimal that reads back to the same bits, as IGES and STEP spell a real:
/// always with a point, and with a capital E.
#[inline]
pub(super) fn push_real(out: &mut Vec<u8>, value: f64) {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format_finite(value + 0.0).as_bytes();
    let tail = digits.len().saturating_sub(5);
    match digits[tail..].iter().position(|&byte| byte == b'e') {
        None => out.extend_from_slice(
            digits.strip_suffix(b"0").filter(|whole| whole.ends_with(b".")).unwrap_or(digits),
        ),
        Some(at) => {
            let (mantissa, exponent) = (&digits[..tail + at], &digits[tail + at + 1..]);
            out.extend_from_slice(mantissa);
            out.extend_from_slice(if mantissa.contains(&b'.') { b"E" } else { b".E" });
            out.extend_from_slice(exponent);
        }
    }
}

pub(super) fn real(value: f64) -> String {
    let mut text = Vec::new();
    push_real(&mut text, value);
    text.into_iter().map(char::from).collect()
}

/// The name as one word of printable ASCII, for formats that have no escapes.
pub(super) fn word(name: &str) -> String {
    let plain = |letter: char| {
        if letter.is_ascii_alphanumeric() || "-+.()".contains(letter) { letter } else { '_' }
    };
    if name.is_empty() { "_".into() } else { name.chars().take(60).map(plain).collect() }
}

/// Text that is safe in an XML or HTML element or attribute.
pub(super) fn xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' | '<' | '>' | '"' | '\'' => escaped.push_str(&format!("&#{};", u32::from(letter))),
            // XML cannot hold these even as references.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ => escaped.push(letter),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::real;

    #[test]
    fn reals_have_a_point_and_read_back_to_the_same_bits() {
        assert_eq!([1.0, -0.0, 1e-7, 100.0, 0.25].map(real), ["1.", "0.", "1.E-7", "100.", "0.25"]);
        let mut random = fastrand::Rng::with_seed(3);
        for value in
            (0..10_000).map(|_| f64::from_bits(random.u64(..))).filter(|value| value.is_finite())
        {
            let text = real(value);
            assert!(
                text.contains('.') && !text.contains('e') && text.parse() == Ok(value),
                "{text}"
            );
        }
    }
}
