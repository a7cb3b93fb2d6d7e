//! A paper's claims, and the one rule by which they are judged.

use super::{Estimate, fixed};

/// What [`Claim::verdict`] does, as the command prints it.
pub(super) const RULE: &str = "A claim holds if the 95% interval of its measure lies within its \
    threshold, does not hold if the interval lies outside, and is otherwise undecided. Where we \
    had to reconstruct the method, a claim that fails, or whose case never arises, is not \
    reproduced. Where a stand-in of ours sets the figure, it is not comparable.";

/// How "always" is read. A sample can show this of 35 draws, and no sample can show all.
pub(super) const ALWAYS: Threshold = Threshold::AtLeast(0.9);

/// Where a claim puts its measure.
#[derive(Debug, Clone, Copy)]
pub(super) enum Threshold {
    Above(f64),
    AtLeast(f64),
    AtMost(f64),
    Between(f64, f64),
}

impl Threshold {
    fn ends(self) -> (f64, f64) {
        match self {
            Self::Above(least) => (least.next_up(), f64::INFINITY),
            Self::AtLeast(least) => (least, f64::INFINITY),
            Self::AtMost(most) => (f64::NEG_INFINITY, most),
            Self::Between(least, most) => (least, most),
        }
    }
}

/// How a measure is printed.
#[derive(Debug, Clone, Copy)]
pub(super) enum Unit {
    Percent,
    /// A difference of two percentages.
    Points,
    Number,
}

impl Unit {
    /// To three significant digits.
    fn digits(self, value: f64) -> String {
        let value = if let Self::Number = self { value } else { 100.0 * value };
        let text = fixed(value, (2.0 - value.abs().log10().floor()).clamp(0.0, 4.0) as usize);
        if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').into()
        } else {
            text
        }
    }

    fn show(self, value: f64) -> String {
        let suffix = match self {
            Self::Percent => "%",
            Self::Points => " points",
            Self::Number => "",
        };
        self.digits(value) + suffix
    }
}

/// How near our experiment is to the paper's, and why it is no nearer.
#[derive(Debug, Clone, Copy)]
enum Basis {
    Same,
    Reconstructed(&'static str),
    StandIn(&'static str),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Holds,
    DoesNotHold,
    Undecided,
    NotReproduced,
    NotComparable,
}

impl Verdict {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::DoesNotHold => "does not hold",
            Self::Undecided => "undecided",
            Self::NotReproduced => "not reproduced",
            Self::NotComparable => "not comparable",
        }
    }
}

/// What a paper says, as a threshold on something that can be measured.
#[derive(Debug, Clone, Copy)]
pub(super) struct Claim {
    pub(super) text: &'static str,
    measure: &'static str,
    threshold: Threshold,
    unit: Unit,
    basis: Basis,
}

impl Claim {
    pub(super) const fn new(
        text: &'static str,
        measure: &'static str,
        threshold: Threshold,
        unit: Unit,
    ) -> Self {
        Self { text, measure, threshold, unit, basis: Basis::Same }
    }

    /// It rests on a part of the method that the paper leaves open, so a failure may be ours.
    pub(super) const fn reconstructed(self, reason: &'static str) -> Self {
        Self { basis: Basis::Reconstructed(reason), ..self }
    }

    /// Something of ours takes the place of the paper's, and sets the figure.
    pub(super) const fn stand_in(self, reason: &'static str) -> Self {
        Self { basis: Basis::StandIn(reason), ..self }
    }

    pub(super) fn verdict(&self, found: Estimate) -> Verdict {
        let (least, most) = self.threshold.ends();
        let fails = found.high < least || found.low > most;
        match self.basis {
            Basis::StandIn(_) => Verdict::NotComparable,
            _ if least <= found.low && found.high <= most => Verdict::Holds,
            Basis::Reconstructed(_) if fails || found.value.is_nan() => Verdict::NotReproduced,
            _ if fails => Verdict::DoesNotHold,
            _ => Verdict::Undecided,
        }
    }

    /// The measure and its threshold.
    pub(super) fn test(&self) -> String {
        let Self { measure, unit, .. } = *self;
        match self.threshold {
            Threshold::Above(least) => format!("{measure}: above {}", unit.show(least)),
            Threshold::AtLeast(least) => format!("{measure}: at least {}", unit.show(least)),
            Threshold::AtMost(most) => format!("{measure}: at most {}", unit.show(most)),
            Threshold::Between(least, most) => {
                format!("{measure}: {} to {}", unit.digits(least), unit.show(most))
            }
        }
    }

    /// What keeps our experiment from being the paper's.
    pub(super) fn caveat(&self) -> Option<String> {
        match self.basis {
            Basis::Same => None,
            Basis::Reconstructed(reason) => Some(format!("Reconstructed: {reason}.")),
            Basis::StandIn(reason) => Some(format!("Not comparable: {reason}.")),
        }
    }

    pub(super) fn describe(&self, Estimate { value, low, high, size }: Estimate) -> String {
        if value.is_nan() {
            return "no case".into();
        }
        let interval = (low < high)
            .then(|| format!("{} to {}", self.unit.digits(low), self.unit.digits(high)));
        let parts: Vec<String> =
            interval.into_iter().chain((size > 0).then(|| format!("n = {size}"))).collect();
        let value = self.unit.show(value);
        if parts.is_empty() { value } else { format!("{value} ({})", parts.join(", ")) }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::Verdict::*;
    use super::*;

    const SMALL: Claim = Claim::new("Small", "Mean", Threshold::Between(-0.1, 0.1), Unit::Percent);

    #[test]
    fn an_interval_decides_only_from_one_side_of_the_threshold() {
        let found = [(0.0, 0.1), (0.05, 0.2), (0.15, 0.2)].map(|(a, b)| Estimate::between(a, b));
        let verdicts = |claim: Claim| found.map(|found| claim.verdict(found));
        assert_eq!(verdicts(SMALL), [Holds, Undecided, DoesNotHold]);
        assert_eq!(verdicts(SMALL.reconstructed("")), [Holds, Undecided, NotReproduced]);
        assert_eq!(verdicts(SMALL.stand_in("")), [NotComparable; 3]);
        assert_eq!([SMALL.test(), SMALL.describe(found[1])], ["Mean: -10 to 10%", "5% (5 to 20)"]);
    }

    #[test]
    fn nothing_holds_for_want_of_evidence() {
        for values in [&[][..], &[0.0; 50], &[0.001, 0.002], &[-0.3, 0.3, -0.2, 0.2, 0.0]] {
            assert_eq!(SMALL.verdict(Estimate::mean(values.iter().copied())), Undecided);
        }
        assert_eq!(SMALL.reconstructed("").verdict(Estimate::mean([])), NotReproduced);
        let always = Claim::new("Always", "Share", ALWAYS, Unit::Percent);
        let verdicts = [0, 34, 35].map(|size| always.verdict(Estimate::share(vec![true; size])));
        assert_eq!(verdicts, [Undecided, Undecided, Holds]);
        let larger = Claim::new("Larger", "Difference", Threshold::Above(0.0), Unit::Number);
        assert_eq!(larger.verdict(Estimate::exact(0.0)), DoesNotHold);
    }

    /// The worst case is a true value exactly on the threshold. Each seed then errs either way with
    /// a chance of 2.5%, and three contradict each other with one of about 6 × 2.5%², or 0.4%.
    #[test]
    fn three_seeds_hardly_ever_contradict_each_other() {
        let claim = Claim::new("Positive", "Mean", Threshold::Above(0.0), Unit::Number);
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut run =
            || claim.verdict(Estimate::mean((0..15).map(|_| random.random_range(-1.0..1.0))));
        let triples = (0..2000).map(|_| [run(), run(), run()]);
        let clashes = triples.filter(|all| all.contains(&Holds) && all.contains(&DoesNotHold));
        assert!(clashes.count() < 20);
    }
}
