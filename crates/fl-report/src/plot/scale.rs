//! An axis's range and ticks, fitted to its data.

use super::{Axis, Spacing};
use crate::text::{number, round_step, scientific, tick_labels};

/// Larger values are left out, so that no range overflows.
const LARGEST: f64 = 1e300;

pub(super) struct Scale {
    is_log: bool,
    /// The ends, as logarithms on a logarithmic axis.
    range: (f64, f64),
    pub(super) ticks: Vec<(f64, String)>,
}

impl Scale {
    /// Fits `axis` to `values`, with about `tick_count` ticks.
    pub(super) fn fit(axis: &Axis, mut values: Vec<f64>, tick_count: usize) -> Self {
        let is_log = axis.spacing == Spacing::Log;
        values.extend(&axis.included);
        values.retain(|&value| can_show(value, is_log));
        let low = values.iter().copied().reduce(f64::min).unwrap_or(1.0);
        let high = values.iter().copied().reduce(f64::max).unwrap_or(1.0);
        match &axis.spacing {
            Spacing::Categories(names) => Self::categories(names),
            Spacing::Log => Self::log(low, high, tick_count),
            Spacing::Linear => {
                Self::linear(low, high, tick_count, values.iter().all(|value| value.fract() == 0.0))
            }
        }
    }

    fn categories(names: &[String]) -> Self {
        let ticks = names.iter().enumerate().map(|(at, name)| (at as f64, name.clone())).collect();
        Self { is_log: false, range: (-0.5, names.len().max(1) as f64 - 0.5), ticks }
    }

    fn linear(mut low: f64, mut high: f64, tick_count: usize, is_whole: bool) -> Self {
        if high - low <= (high.abs() * 1e-12).max(1.0 / LARGEST) {
            let margin = if high.abs() < 1e-200 { 1.0 } else { high.abs() / 10.0 };
            (low, high) = (low - margin, high + margin);
        }
        let step = round_step((high - low) / tick_count as f64);
        let step = if is_whole { step.max(1.0) } else { step };
        let (first, last) = ((low / step + 1e-9).floor(), (high / step - 1e-9).ceil());
        let values: Vec<f64> = (first as i64..=last as i64).map(|at| at as f64 * step).collect();
        let ticks = values.iter().copied().zip(tick_labels(&values, step)).collect();
        Self { is_log: false, range: (first * step, last * step), ticks }
    }

    fn log(low: f64, high: f64, tick_count: usize) -> Self {
        // Values that differ in their last digits have the same logarithm.
        let has_range = low < high * (1.0 - 1e-6);
        let (low, high) = if has_range { (low, high) } else { (low / 2.0, high * 2.0) };
        let (first, last) = (low.log10().floor() as i32, high.log10().ceil() as i32);
        let decades = (last - first).max(1) as usize;
        let multiples: &[f64] = if decades <= 3 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let stride = decades.div_ceil(tick_count + 2);
        let mut values: Vec<f64> = (first..=last + stride as i32)
            .step_by(stride)
            .flat_map(|power| multiples.iter().map(move |multiple| multiple * 10f64.powi(power)))
            .filter(|value| value.is_normal())
            .collect();
        values.truncate(values.partition_point(|&value| value < high * (1.0 - 1e-9)) + 1);
        let below = values.partition_point(|&value| value <= low * (1.0 + 1e-9));
        values.drain(..below.saturating_sub(1));
        let ends = (low.min(values[0]), high.max(values[values.len() - 1]));
        let is_plain = ends.0 >= 1e-4 && ends.1 <= 1e6;
        let label = |value| if is_plain { number(value) } else { scientific(value, 0) };
        let ticks = values.iter().map(|&value| (value, label(value))).collect();
        Self { is_log: true, range: (ends.0.log10(), ends.1.log10()), ticks }
    }

    /// Widens the range, if need be, to leave `margin` (a part of it) beyond each of `values`.
    pub(super) fn leave_room(&mut self, values: &[f64], margin: f64) {
        let room = (self.range.1 - self.range.0) * margin;
        for &value in values.iter().filter(|&&value| can_show(value, self.is_log)) {
            let at = if self.is_log { value.log10() } else { value };
            self.range = (self.range.0.min(at - room), self.range.1.max(at + room));
        }
    }

    /// Where `value` lies, from 0 to 1; `None` if the axis cannot show it.
    pub(super) fn place(&self, value: f64) -> Option<f64> {
        let at = if self.is_log { value.log10() } else { value };
        let part = (at - self.range.0) / (self.range.1 - self.range.0);
        (can_show(value, self.is_log) && (-1e-6..=1.0 + 1e-6).contains(&part)).then_some(part)
    }
}

fn can_show(value: f64, is_log: bool) -> bool {
    value.abs() <= LARGEST && (!is_log || value >= 1.0 / LARGEST)
}
