//! The range of values that a sweep runs through.

use clap::Arg;
use fl_core::quantity::tidied;

/// Whole numbers. Each is tried.
const COUNTS: [&str; 2] = ["open", "add"];
/// Any figures. Without a step of its own, a range of them is cut into [`DEFAULT_STEPS`].
const FIGURES: [&str; 3] = ["budget", "service-level", "demand-factor"];
const DEFAULT_STEPS: f64 = 10.0;
const MOST_STEPS: f64 = 1000.0;

/// `A..B` or `A..B:STEP`, both ends included. A service level is `80%..95%:5%@50`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Range {
    pub(crate) option: &'static str,
    first: f64,
    pub(crate) last: f64,
    step: f64,
    /// What follows each value, such as `%@50`.
    suffix: String,
}

impl Range {
    /// The options that take a range, by preference.
    pub(super) fn options() -> impl Iterator<Item = &'static str> {
        COUNTS.into_iter().chain(FIGURES)
    }

    pub(super) fn parse(option: &'static str, text: &str) -> Result<Self, &'static str> {
        let (span, tail) = text.split_at(text.find('@').unwrap_or(text.len()));
        let suffix = format!("{}{tail}", if span.contains('%') { "%" } else { "" });
        if option == "service-level" && !(span.contains('%') && tail.len() > 1) {
            return Err("expected a range such as 80%..95%@50");
        }
        let (ends, step) = span.split_once(':').map_or((span, None), |(a, b)| (a, Some(b)));
        let (first, last) = ends.split_once("..").unwrap_or((ends, ends));
        let is_count = COUNTS.contains(&option);
        let figure = |text: &str| match is_count {
            true => text.parse::<usize>().ok().map(|count| count as f64),
            false => text.trim_end_matches('%').parse().ok().filter(|f: &f64| f.is_finite()),
        };
        let ends = figure(first).zip(figure(last.trim_start_matches('=')));
        let (first, last) = ends
            .filter(|(first, last)| first <= last)
            .ok_or("expected a range such as 1..12, the smaller end first")?;
        let step = match step {
            Some(step) => {
                figure(step).filter(|&step| step > 0.0).ok_or("expected a step above 0")?
            }
            None if is_count || first == last => 1.0,
            None => (last - first) / DEFAULT_STEPS,
        };
        let range = Self { option, first, last, step, suffix };
        // Counts are first cut down to the number of sites.
        if is_count { Ok(range) } else { range.refuse_too_long().map(|()| range) }
    }

    pub(crate) fn refuse_too_long(&self) -> Result<(), &'static str> {
        let fits = self.steps() <= MOST_STEPS;
        fits.then_some(()).ok_or("that is over 1,000 steps; give a larger step after a colon")
    }

    /// The steps after the first value. The excess keeps a last one that rounding would miss.
    fn steps(&self) -> f64 {
        ((self.last - self.first) / self.step + 1e-6).floor()
    }

    pub(crate) fn is_count(&self) -> bool {
        COUNTS.contains(&self.option)
    }

    pub(crate) fn first(&self) -> f64 {
        self.first
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = f64> {
        let mut previous = None;
        let values = (0..=self.steps() as u64).map(|steps| {
            let exact = (self.first + steps as f64 * self.step).min(self.last);
            // 0.1 + 0.2 reads as 0.3, but 1e15 + 1 keeps its last digit.
            let is_noise = |tidy: &f64| steps > 0 && (tidy - exact).abs() <= 1e-6 * self.step;
            Some(tidied(exact)).filter(is_noise).unwrap_or(exact)
        });
        // A step may be too small to change a large value.
        values.filter(move |&value| previous.replace(value) != Some(value))
    }

    /// One of the values, as the option takes it.
    pub(crate) fn text(&self, value: f64) -> String {
        format!("{value}{}", self.suffix)
    }
}

/// Lets a flag take a range, if it is one that can be swept.
pub(super) fn widen(arg: Arg) -> Arg {
    let Some(option) = Range::options().find(|&name| arg.get_long() == Some(name)) else {
        return arg;
    };
    let help = arg.get_help().map(ToString::to_string).unwrap_or_default();
    arg.value_name("A..B")
        .help(format!("{help}; a range such as A..B or A..B:STEP is swept"))
        .value_parser(move |text: &str| match text.contains("..") {
            true => Range::parse(option, text).map(drop),
            false => Ok(()),
        })
}
