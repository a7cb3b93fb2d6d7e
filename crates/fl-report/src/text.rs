//! Numbers as people read them.

/// A figure with thousands separators and as many decimals as its size calls for.
pub(crate) fn number(value: f64) -> String {
    match decimals_for(value.abs()) {
        Some(decimals) => trimmed(&fixed(value, decimals)).to_owned(),
        None => scientific(value, 3),
    }
}

/// `None` for a size that needs an exponent.
fn decimals_for(size: f64) -> Option<usize> {
    match size {
        10_000.0..1e15 => Some(0),
        100.0..10_000.0 => Some(1),
        1.0..100.0 | 0.0 => Some(2),
        1e-5..1.0 => Some((2.0 - size.log10().floor()) as usize),
        _ => None,
    }
}

/// Writes the figures of one column with the same decimals, so that they line up.
#[derive(Clone, Copy)]
pub(crate) struct Column(Option<usize>);

impl Column {
    pub(crate) fn of(values: impl Iterator<Item = f64> + Clone) -> Self {
        let largest = values.clone().fold(0.0, |largest: f64, value| largest.max(value.abs()));
        let are_whole = values.into_iter().all(|value| value.fract() == 0.0);
        Self(decimals_for(largest).map(|decimals| if are_whole { 0 } else { decimals }))
    }

    pub(crate) const WHOLE: Self = Self(Some(0));

    /// `parts`, rounded so that they add up to their rounded total. Those with the largest
    /// remainders go up.
    pub(crate) fn summing(self, parts: &[f64]) -> Vec<f64> {
        let Some(scale) = self.0.map(|decimals| 10f64.powi(decimals as i32)) else {
            return parts.into();
        };
        let mut units = Vec::from_iter(parts.iter().map(|part| (part * scale).floor()));
        let short = (parts.iter().sum::<f64>() * scale).round() - units.iter().sum::<f64>();
        let remainder = |at: usize| parts[at] * scale - (parts[at] * scale).floor();
        let mut order = Vec::from_iter(0..parts.len());
        order.sort_by(|&a, &b| remainder(b).total_cmp(&remainder(a)));
        order.into_iter().take(short as usize).for_each(|at| units[at] += 1.0);
        units.into_iter().map(|unit| unit / scale).collect()
    }

    /// A figure that would be left with no digit, or with one, keeps its own decimals.
    pub(crate) fn show(self, value: f64) -> String {
        let fits = |&decimals: &usize| {
            value.fract() == 0.0 || value.abs() * 10f64.powi(decimals as i32) >= 10.0
        };
        self.0.filter(fits).map_or_else(|| number(value), |decimals| fixed(value, decimals))
    }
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

/// A share as a percentage that never rounds to 0% or 100% unless it is that.
pub(crate) fn percent(share: f64) -> String {
    match 100.0 * share {
        1e-7..0.1 => "<0.1%".into(),
        99.9..99.999_999_9 => "99.9%".into(),
        value @ (0.0..9.95 | 99.0..100.0) => format!("{}%", trimmed(&fixed(value, 1))),
        value => format!("{}%", fixed(value, 0)),
    }
}

/// A positive `value` rounded up to two significant digits, so that "at most" stays true.
pub(crate) fn rounded_up(value: f64) -> f64 {
    let unit = 10f64.powf(value.log10().floor() - 1.0);
    (value / unit - 1e-9).ceil() * unit
}

/// A count with thousands separators.
pub(crate) fn whole(count: usize) -> String {
    fixed(count as f64, 0)
}

/// "1 site" or "1,200 sites".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", whole(count), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_the_digits_that_matter() {
        let values = [0.0, -0.0, 1040444.375, -1234.56, 0.1 + 0.2, 0.000_2, 999.99, 2.5e-9, 3e20];
        let texts = ["0", "0", "1,040,444", "−1,234.6", "0.3", "0.0002", "1,000", "2.5e−9", "3e20"];
        assert_eq!(values.map(number), texts);
    }

    #[test]
    fn a_column_lines_up_and_loses_no_small_figure() {
        let shown = |values: [f64; 3]| values.map(|v| Column::of(values.into_iter()).show(v));
        assert_eq!(shown([143.52, 74.0, 46.93]), ["143.5", "74.0", "46.9"]);
        assert_eq!(shown([25_184.0, 4_968.3, 0.25]), ["25,184", "4,968", "0.25"]);
        assert_eq!(shown([3.0, 0.0, 12.0]), ["3", "0", "12"]);
    }

    #[test]
    fn nearly_all_and_nearly_none_are_not_all_and_none() {
        let shares = [0.0, 1e-6, 0.034, 0.5, 0.996, 0.999_99, 1.0];
        assert_eq!(shares.map(percent), ["0%", "<0.1%", "3.4%", "50%", "99.6%", "99.9%", "100%"]);
    }

    #[test]
    fn ticks_share_one_unit() {
        assert_eq!(tick_labels(&[0.0, 5e5, 1e6], 5e5), ["0", "0.5M", "1.0M"]);
        assert_eq!(tick_labels(&[1e6, 1e6 + 20.0], 20.0), ["1,000,000", "1,000,020"]);
    }
}
