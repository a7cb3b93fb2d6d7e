//! A paper's claims, and the one rule by which they are judged.

use super::statistics::share_interval;
use super::{Estimate, fixed, row};

/// What [`Claim::verdict`] does, as the command prints it.
pub(super) const RULE: &str = "A claim holds if the 95% interval of its measure lies within its \
    threshold, does not hold if the interval lies outside, and is otherwise undecided. It is not \
    comparable where we measure another solver, or the paper's figure is of one lost draw. The \
    thresholds come from the papers' words and numbers, and were set after our first runs.";

/// Where a claim puts its measure. Its text gives the paper's words or numbers that say so.
#[derive(Debug, Clone, Copy)]
pub(super) enum Threshold {
    Above(f64),
    AtLeast(f64),
    AtMost(f64),
    Between(f64, f64),
    /// The paper counted so many of so many: the 95% interval of that count.
    Count(usize, usize),
    /// The same, where more would not refute the claim.
    NoFewer(usize, usize),
    /// The same, where fewer would not.
    NoMore(usize, usize),
}

impl Threshold {
    fn ends(self) -> (f64, f64) {
        match self {
            Self::Above(least) => (least.next_up(), f64::INFINITY),
            Self::AtLeast(least) => (least, f64::INFINITY),
            Self::AtMost(most) => (f64::NEG_INFINITY, most),
            Self::Between(least, most) => (least, most),
            Self::Count(count, total) => share_interval(count, total),
            Self::NoFewer(count, total) => (share_interval(count, total).0, f64::INFINITY),
            Self::NoMore(count, total) => (f64::NEG_INFINITY, share_interval(count, total).1),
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
    Caveat(&'static str),
    StandIn(&'static str),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Holds,
    DoesNotHold,
    Undecided,
    NotComparable,
}

impl Verdict {
    pub(super) const ALL: [Self; 4] =
        [Self::Holds, Self::DoesNotHold, Self::Undecided, Self::NotComparable];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::DoesNotHold => "does not hold",
            Self::Undecided => "undecided",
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

    /// It rests on something that the paper leaves open, so a failure may be ours. The reason is
    /// printed beside the verdict, and does not change it.
    pub(super) const fn with_caveat(self, reason: &'static str) -> Self {
        Self { basis: Basis::Caveat(reason), ..self }
    }

    /// We measure something other than the paper did, so it is not judged.
    pub(super) const fn stand_in(self, reason: &'static str) -> Self {
        Self { basis: Basis::StandIn(reason), ..self }
    }

    pub(super) fn verdict(&self, found: Estimate) -> Verdict {
        let (least, most) = self.threshold.ends();
        let fails = found.high < least || found.low > most;
        match self.basis {
            Basis::StandIn(_) => Verdict::NotComparable,
            _ if least <= found.low && found.high <= most => Verdict::Holds,
            _ if fails => Verdict::DoesNotHold,
            _ => Verdict::Undecided,
        }
    }

    /// The measure and its threshold.
    pub(super) fn test(&self) -> String {
        let Self { measure, unit, .. } = *self;
        match (self.threshold, self.threshold.ends()) {
            (Threshold::Above(least), _) => format!("{measure}: above {}", unit.show(least)),
            (_, (least, f64::INFINITY)) => format!("{measure}: at least {}", unit.show(least)),
            (_, (f64::NEG_INFINITY, most)) => format!("{measure}: at most {}", unit.show(most)),
            (_, (least, most)) => {
                format!("{measure}: {} to {}", unit.digits(least), unit.show(most))
            }
        }
    }

    /// What keeps our experiment from being the paper's.
    pub(super) fn caveat(&self) -> Option<String> {
        match self.basis {
            Basis::Same => None,
            Basis::Caveat(reason) => Some(format!("Caveat: {reason}.")),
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

/// A claim, and what was found of its measure.
#[derive(Clone, Copy)]
pub(super) struct Judgement {
    pub(super) claim: Claim,
    pub(super) found: Estimate,
}

impl Judgement {
    pub(super) const COLUMNS: [&str; 4] = ["The paper's claim", "Threshold", "Found", "Verdict"];

    pub(super) fn verdict(&self) -> Verdict {
        self.claim.verdict(self.found)
    }

    /// The measure and its value, without the interval.
    pub(super) fn finding(&self) -> String {
        format!("{}: {}", self.claim.measure, self.claim.unit.show(self.found.value))
    }

    pub(super) fn cells(&self) -> Vec<String> {
        let Self { claim, found } = *self;
        row![claim.text, claim.test(), claim.describe(found), self.verdict().name()]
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
        assert_eq!(verdicts(SMALL.with_caveat("")), [Holds, Undecided, DoesNotHold]);
        assert_eq!(verdicts(SMALL.stand_in("")), [NotComparable; 3]);
        assert_eq!([SMALL.test(), SMALL.describe(found[1])], ["Mean: -10 to 10%", "5% (5 to 20)"]);
    }

    #[test]
    fn nothing_holds_for_want_of_evidence() {
        for values in [&[][..], &[0.0; 50], &[0.001, 0.002], &[-0.3, 0.3, -0.2, 0.2, 0.0]] {
            assert_eq!(SMALL.verdict(Estimate::mean(values.iter().copied())), Undecided);
        }
        let always = Claim::new("All 35", "Share", Threshold::NoFewer(35, 35), Unit::Percent);
        let verdicts = [0, 34, 35].map(|size| always.verdict(Estimate::share(vec![true; size])));
        assert_eq!(verdicts, [Undecided, Undecided, Holds]);
        let larger = Claim::new("Larger", "Difference", Threshold::Above(0.0), Unit::Number);
        assert_eq!(larger.verdict(Estimate::exact(0.0)), DoesNotHold);
    }

    /// Wilson's ends for 56 of 70 are 0.6918 and 0.8770.
    #[test]
    fn a_papers_count_is_read_as_its_interval() {
        let counts = [Threshold::Count, Threshold::NoFewer, Threshold::NoMore];
        let tests =
            counts.map(|count| Claim::new("", "Share", count(56, 70), Unit::Percent).test());
        assert_eq!(
            tests,
            ["Share: 69.2 to 87.7%", "Share: at least 69.2%", "Share: at most 87.7%"]
        );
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
