//! Parquet has no type for a length of time. Arrow, and so pandas and polars, stores one as a whole
//! number, and its unit in a schema of its own: a FlatBuffer in base 64.

/// The position of `Duration` among Arrow's types.
const DURATION: u8 = 18;

/// The seconds in each of Arrow's units of time. A field that names none is in milliseconds.
const UNITS: [f64; 4] = [1.0, 1e-3, 1e-6, 1e-9];

/// The name of each column of durations, and the seconds in its unit.
pub(super) fn in_schema(encoded: &str) -> Option<Vec<(String, f64)>> {
    let bytes = decoded(encoded)?;
    // A marker and a length come first.
    let buffer = Buffer(bytes.strip_prefix(&[0xff; 4]).unwrap_or(&bytes).get(4..)?);
    let (message, mut durations) = (buffer.follow(0)?, Vec::new());
    let fields = buffer.child(buffer.child(message, 2)?, 1)?;
    for at in 1..=buffer.unsigned::<4>(fields)? {
        let field = buffer.follow(fields + 4 * at)?;
        if buffer.slot(field, 2).and_then(|kind| buffer.0.get(kind)) == Some(&DURATION) {
            let unit = buffer
                .slot(buffer.child(field, 3)?, 0)
                .map_or(Some(1), |unit| buffer.unsigned::<2>(unit))?;
            let name = buffer.child(field, 0)?;
            let name = buffer.0.get(name + 4..)?.get(..buffer.unsigned::<4>(name)?.min(1000))?;
            durations.push((String::from_utf8_lossy(name).into(), *UNITS.get(unit)?));
        }
    }
    Some(durations)
}

fn decoded(text: &str) -> Option<Vec<u8>> {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let (mut bytes, mut bits, mut count) = (Vec::new(), 0, 0);
    for letter in text.trim_end_matches('=').bytes() {
        (bits, count) = (bits << 6 | DIGITS.iter().position(|&digit| digit == letter)?, count + 6);
        if count >= 8 {
            count -= 8;
            bytes.push((bits >> count) as u8);
        }
    }
    Some(bytes)
}

struct Buffer<'a>(&'a [u8]);

impl Buffer<'_> {
    fn unsigned<const BYTES: usize>(&self, at: usize) -> Option<usize> {
        let bytes: &[u8; BYTES] = self.0.get(at..)?.first_chunk()?;
        Some(bytes.iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte)))
    }

    /// Where the offset that is stored `at` leads.
    fn follow(&self, at: usize) -> Option<usize> {
        at.checked_add(self.unsigned::<4>(at)?)
    }

    /// Where a table stores its field of this number, unless that has its default.
    fn slot(&self, table: usize, number: usize) -> Option<usize> {
        let layout = table.checked_add_signed(-(self.unsigned::<4>(table)? as i32 as isize))?;
        let entry =
            Some(4 + 2 * number).filter(|&entry| Some(entry) < self.unsigned::<2>(layout))?;
        self.unsigned::<2>(layout + entry).filter(|&offset| offset > 0).map(|offset| table + offset)
    }

    fn child(&self, table: usize, number: usize) -> Option<usize> {
        self.follow(self.slot(table, number)?)
    }
}
