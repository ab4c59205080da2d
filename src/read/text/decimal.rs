//! The everyday decimal number, read eight digits at a time and rounded correctly.
//!
//! Reading numbers is most of the cost of a large file. This takes those of at most 19 digits and
//! moderate size, with either decimal mark; all others are left to the general parser.

/// 5^27 is the last power of five that fits 63 bits.
const MOST_PLACES: usize = 27;
const MOST_DIGITS: usize = 19;

/// For each k, the `r` of 64 bits and the `shift` with r <= 2^shift / 10^k <= r + 1.
const RECIPROCALS: [(u64, u32); MOST_PLACES + 1] = {
    let mut table = [(0, 0); MOST_PLACES + 1];
    let mut places = 0;
    while places <= MOST_PLACES as u32 {
        let five = 5u128.pow(places);
        let shift = 64 + five.ilog2();
        table[places as usize] = ((((1 << shift) - 1) / five) as u64, shift + places);
        places += 1;
    }
    table
};

/// The number at the start of `bytes` and its length, if it is an everyday one.
#[inline]
pub fn everyday(bytes: &[u8], mark: u8) -> Option<(f64, usize)> {
    let is_negative = *bytes.first()? == b'-';
    let start = usize::from(is_negative);
    let (mut digits, mut end) = append_digits(0, bytes, start)?;
    let (mut count, mut places) = (end - start, 0);
    if bytes[end] == mark {
        let point = end;
        (digits, end) = append_digits(digits, bytes, point + 1)?;
        places = end - point - 1;
        count = if point == start + 1 && bytes[start] == b'0' { places } else { count + places };
    }
    if !(1..=MOST_DIGITS).contains(&count) {
        return None;
    }
    if matches!(bytes[end], b'e' | b'E') {
        let sign = *bytes.get(end + 1)?;
        let first = end + 1 + usize::from(matches!(sign, b'+' | b'-'));
        let exponent;
        (exponent, end) =
            append_digits(0, bytes, first).filter(|cut| (1..4).contains(&(cut.1 - first)))?;
        let exponent = exponent as usize;
        places = if sign == b'-' { places + exponent } else { places.checked_sub(exponent)? };
    }
    let size = if digits == 0 { 0.0 } else { divide(digits, places)? };
    Some((f64::from_bits(size.to_bits() | u64::from(is_negative) << 63), end))
}

/// `value` with the digits from `at` appended, and where they end. None near the end of `bytes`.
#[inline]
fn append_digits(mut value: u64, bytes: &[u8], mut at: usize) -> Option<(u64, usize)> {
    const TENS: [u64; 9] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    const EACH: u64 = 0x0101_0101_0101_0101;
    loop {
        let word = u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?) ^ (0x30 * EACH);
        // A byte above 9 gets its top bit set. A carry spoils only the bytes after that one.
        let others = (word.wrapping_add(0x76 * EACH) | word) & (0x80 * EACH);
        let count = others.trailing_zeros() / 8;
        // Neighbours are joined into pairs, fours and eights, each by one multiplication.
        let ones = word.unbounded_shl(64 - 8 * count);
        let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        let eight = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
        value = value.wrapping_mul(TENS[count as usize]).wrapping_add(eight);
        at += count as usize;
        if count < 8 {
            return Some((value, at));
        }
    }
}

/// `digits / 10^places`, unless that lies too near the middle between two floats to tell.
#[inline]
fn divide(digits: u64, places: usize) -> Option<f64> {
    let &(reciprocal, shift) = RECIPROCALS.get(places)?;
    let zeros = digits.leading_zeros();
    let low = ((u128::from(digits << zeros) * u128::from(reciprocal)) >> 65) as i64;
    // Truncation lost less than 1, and the reciprocal less than a half. Rounding is monotonic, so
    // if both bounds round alike, so does the true quotient between them.
    let rounded = low as f64;
    let scale = f64::from_bits(u64::from(1023 + 65 - shift - zeros) << 52);
    (rounded == low.saturating_add(2) as f64).then_some(rounded * scale)
}

#[cfg(test)]
mod tests {
    use super::everyday;

    #[test]
    fn agrees_with_the_standard_library_to_the_bit() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut taken = 0;
        for case in 0..600_000 {
            let value = (random.f64() - 0.5) * 10f64.powi(random.i32(-12..20));
            let places = random.usize(..22);
            let text = match case % 4 {
                0 => format!("{value}"),
                1 => format!("{value:.places$}"),
                2 => format!("{value:.places$e}"),
                // At or beside the middle between two floats.
                _ => format!("{}.{}", random.u64(1 << 52..1 << 53), ["5", "499", "501"][case % 3]),
            };
            if let Some((read, length)) = everyday(format!("{text},0\n1,2,3\n").as_bytes(), b'.') {
                let expected: f64 = text.parse().unwrap();
                assert_eq!((read.to_bits(), length), (expected.to_bits(), text.len()), "{text}");
                taken += 1;
            }
        }
        assert!(taken > 300_000, "only {taken} numbers took this path");
    }

    #[test]
    fn takes_nothing_that_is_not_a_number() {
        for text in ["", "-", ".", "-.", "e5", "1e", "1e+", "1e99999999999999999999", "nan", "é"] {
            assert_eq!(everyday(format!("{text}          ").as_bytes(), b'.'), None, "{text}");
        }
    }
}
