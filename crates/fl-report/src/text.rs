//! Numbers as people read them.

/// A figure with thousands separators and as many decimals as its size calls for.
pub(crate) fn number(value: f64) -> String {
    let size = value.abs();
    if size != 0.0 && !(1e-5..1e15).contains(&size) {
        return scientific(value, 3);
    }
    let decimals = match size {
        10_000.0.. => 0,
        100.0.. => 1,
        1.0.. | 0.0 => 2,
        _ => (2.0 - size.log10().floor()) as usize,
    };
    trimmed(&fixed(value, decimals)).to_owned()
}

/// `value` with thousands separators and exactly `decimals` decimals.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let is_negative = value < 0.0 && digits.bytes().any(|digit| matches!(digit, b'1'..=b'9'));
    let mut text = String::from(if is_negative { "−" } else { "" });
    for (position, digit) in whole.chars().enumerate() {
        if position > 0 && (whole.len() - position) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text + fraction
}

/// "1.5e−9", with at most `decimals` decimals.
pub(crate) fn scientific(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$e}").replace('-', "−");
    match text.split_once('e') {
        Some((mantissa, exponent)) => format!("{}e{exponent}", trimmed(mantissa)),
        None => text,
    }
}

/// Drops the zeros that end a decimal fraction.
pub(crate) fn trimmed(digits: &str) -> &str {
    match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.'),
        false => digits,
    }
}

/// The least of 1, 2, 5, 10, 20, 50… (and their tenths) that is at least `rough`.
pub(crate) fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|multiple| multiple * power);
    steps.find(|&step| step >= rough * (1.0 - 1e-9)).unwrap_or(10.0 * power)
}

/// Labels for round values `step` apart, all in one unit: "0", "0.5M", "1.0M".
pub(crate) fn tick_labels(values: &[f64], step: f64) -> Vec<String> {
    let largest = values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let (unit, suffix) = match largest {
        1e9.. if step >= 1e7 => (1e9, "B"),
        1e6.. if step >= 1e4 => (1e6, "M"),
        _ => (1.0, ""),
    };
    let decimals = |size: f64| (-(size.log10() + 1e-9).floor()).max(0.0) as usize;
    let label = |&value: &f64| match value {
        0.0 => "0".to_owned(),
        _ if !(1e-4..1e13).contains(&largest) => scientific(value, decimals(step / largest)),
        _ => fixed(value / unit, decimals(step / unit)) + suffix,
    };
    values.iter().map(label).collect()
}
