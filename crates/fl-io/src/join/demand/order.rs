//! The order in time that the names of periods give.

use crate::columns::{Words, has};

const MONTHS: [&str; 12] = [
    "jan january",
    "feb february",
    "mar march",
    "apr april",
    "may",
    "jun june",
    "jul july",
    "aug august",
    "sep sept september",
    "oct october",
    "nov november",
    "dec december",
];

/// A name as its year, its other numbers, and its words. A month's name is its number.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment {
    year: Option<u64>,
    numbers: Vec<u64>,
    words: Vec<String>,
    /// Whether the year stands before the other numbers, which then run from large to small.
    is_year_first: bool,
}

impl Moment {
    pub(super) fn new(name: &str) -> Self {
        let mut moment =
            Self { year: None, numbers: Vec::new(), words: Vec::new(), is_year_first: false };
        for word in Words::new(name).all() {
            let month = MONTHS.iter().position(|names| has(names, word)).map(|at| at as u64 + 1);
            match word.parse().ok().or(month) {
                Some(year @ 1900..=2200) if moment.year.is_none() => {
                    (moment.year, moment.is_year_first) = (Some(year), moment.numbers.is_empty());
                }
                Some(number) => moment.numbers.push(number),
                None => moment.words.push(word.into()),
            }
        }
        moment
    }

    /// The year and the other numbers, if there are any.
    pub(super) fn time(&self) -> Option<(Option<u64>, &[u64])> {
        (self.year.is_some() || !self.numbers.is_empty()).then_some((self.year, &self.numbers))
    }

    pub(super) fn is_season(&self) -> bool {
        self.words.iter().any(|word| has("spring summer autumn fall winter peak season", word))
    }

    /// Whether a heading that says no more than this is a period, as `2027`, `Jan` and `Year 1` are.
    pub(super) fn is_plain(&self) -> bool {
        const UNITS: &str = "year yr y fy period p t quarter q month m week wk w h";
        self.time().is_some() && self.words.iter().all(|word| has(UNITS, word))
    }
}

/// The positions of `names` from first to last, and whether the names leave no doubt of that.
pub(super) fn natural(names: &[String]) -> (Vec<usize>, bool) {
    let moments = Vec::from_iter(names.iter().map(|name| Moment::new(name)));
    let mut order = Vec::from_iter(0..names.len());
    order.sort_by_key(|&at| &moments[at]);
    let Some(first) = moments.first() else { return (order, true) };
    let is_alike = |other: &Moment| {
        other.words == first.words
            && other.numbers.len() == first.numbers.len()
            && other.year.is_some() == first.year.is_some()
    };
    let varies = |&at: &usize| moments.iter().any(|it| it.numbers.get(at) != first.numbers.get(at));
    // In 01/02/2027 and Jan-27, nothing says which number counts for more.
    let is_ranked = first.is_year_first || (0..first.numbers.len()).filter(varies).count() < 2;
    let are_letters = names.iter().all(|name| name.chars().count() == 1 && name.is_ascii());
    // Without a year, January may come before November or after it.
    let words = Words::new(&names[0]);
    let is_round = first.year.is_none()
        && (words.mentions("q quarter week wk w") || MONTHS.iter().any(|it| words.mentions(it)));
    (order, are_letters || (is_ranked && !is_round && moments.iter().all(is_alike)))
}
