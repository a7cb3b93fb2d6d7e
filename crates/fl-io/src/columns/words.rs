//! Headings as words, and how well they fit a role.

use fl_core::DistanceUnit;

use super::role::Role;

/// How well a heading fits a role, best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    Usual,
    Loose,
    Possible,
    /// Not read, but worth a warning if nothing else is.
    Near,
}

pub(super) const SITE_NOUNS: &str = "site sites facility facilities warehouse warehouses depot plant dc hub \
    candidate school clinic hospital station standort lager entrepôt almacén armazém";
pub(super) const CLIENT_NOUNS: &str = "client clients customer customers cust demandpoint demandnode demandid demandoid kunde cliente";
pub(super) const SUPPLIER_NOUNS: &str = "supplier suppliers vendor plant factory mill port";
pub(super) const PLACE_NOUNS: &str = "location place point node store shop";
pub(super) const ID_WORDS: &str = "id ids oid fid code no nr number key";

/// Units, periods and the like, which do not change what a column is.
const HARMLESS: &str = "in of per total annual yearly monthly weekly daily year yr month week day \
    estimated est expected forecast average avg max maximum unit units pallets cases tons tonnes t kg \
    m km mi miles meters metres s seconds min mins minutes hours k thousand thousands million millions \
    usd eur gbp jpy cny inr idr brl cad aud chf mxn dollars euros deg degrees dd decimal wgs coord \
    coordinate centroid gps geo pos position travel driving drive road network transport shipping \
    kilometers kilometres feet ft p near";

/// Words that make a column a fact about a figure, and not the figure.
const DERIVED: &str = "id code name type class category group index rank score ratio rate growth \
    change pct percent share density used utilization utilisation remaining spare free date note \
    notes comment source sd std uom";

const TOTALS: &str = "total totals subtotal grandtotal sum summe gesamt gesamtsumme totale totaal \
    totales totaux somme suma soma итого всего 合計 合计";

/// A shapefile cuts its headings to this many letters.
const SHAPEFILE_HEADING: usize = 10;

const UNITS: [(&str, DistanceUnit); 7] = [
    ("km kms kilometers kilometres", DistanceUnit::KILOMETRE),
    ("m meters metres", DistanceUnit::Metres(1.0)),
    ("mi miles", DistanceUnit::Metres(1609.344)),
    ("ft feet", DistanceUnit::Metres(0.3048)),
    ("s sec secs seconds", DistanceUnit::Seconds(1.0)),
    ("min mins minutes", DistanceUnit::MINUTE),
    ("h hr hrs hours", DistanceUnit::Seconds(3600.0)),
];

/// What a cell of a yes-or-no column says. An empty one says no.
pub(crate) fn yes_or_no(text: &str) -> Option<bool> {
    const YES: &str =
        "yes y true t 1 1.0 1,0 x ✓ ✔ ja oui sí si sì sim wahr vrai verdadero verdadeiro vero";
    const NO: &str = "no n false f 0 0.0 0,0 nein non não falsch faux falso";
    let word = text.to_lowercase();
    has(YES, &word).then_some(true).or_else(|| (word.is_empty() || has(NO, &word)).then_some(false))
}

pub(crate) fn has(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|entry| entry == word)
}

/// A heading in lower-case words: `FixedCost2024 (EUR)` is `fixed cost 2024`, and aside `eur`.
#[derive(Debug, Default)]
pub(crate) struct Words {
    main: Vec<String>,
    aside: Vec<String>,
    may_be_cut: bool,
}

impl Words {
    pub(crate) fn new(heading: &str) -> Self {
        let (mut words, mut last, mut is_aside) = (Self::default(), ' ', false);
        for next in heading.replace('%', " pct ").chars().take(100) {
            let list = if is_aside { &mut words.aside } else { &mut words.main };
            if next.is_alphanumeric() {
                let is_joined = last.is_alphanumeric()
                    && last.is_numeric() == next.is_numeric()
                    && !(last.is_lowercase() && next.is_uppercase());
                match list.last_mut().filter(|_| is_joined) {
                    Some(word) => word.extend(next.to_lowercase()),
                    None => list.push(next.to_lowercase().collect()),
                }
            }
            is_aside |= matches!(next, '(' | '[') && !words.main.is_empty();
            last = next;
        }
        Self { may_be_cut: heading.len() == SHAPEFILE_HEADING, ..words }
    }

    pub(crate) fn joined(&self) -> String {
        self.main.concat()
    }

    pub(crate) fn mentions(&self, list: &str) -> bool {
        self.main.iter().chain(&self.aside).any(|word| has(list, word))
    }

    pub(crate) fn starts_with(&self, word: &str) -> bool {
        self.main.first().is_some_and(|first| first == word)
    }

    pub(super) fn ends_with(&self, word: &str) -> bool {
        self.main.last().is_some_and(|last| last == word)
    }

    /// Whether the column is a fact about a figure, such as its index or its share.
    pub(crate) fn is_derived(&self) -> bool {
        self.mentions(DERIVED)
    }

    /// The one unit of length or time that the heading gives its figures.
    pub(crate) fn unit(&self) -> Option<DistanceUnit> {
        let is_rate = self.mentions("per usd eur gbp cost costs price prize");
        // As in `min_distance`.
        let is_least = self.starts_with("min") && self.main.len() > 1;
        let mut units = UNITS.iter().filter(|&&(words, unit)| {
            self.mentions(words) && !(is_least && unit == DistanceUnit::MINUTE)
        });
        let &(_, unit) = units.next().filter(|_| units.next().is_none() && !is_rate)?;
        // A time in "m" is in minutes as likely as not.
        let is_timed = self.mentions("time duration");
        (!is_timed || matches!(unit, DistanceUnit::Seconds(_))).then_some(unit)
    }

    /// Whether the heading is the start of an entry of `list`, as `max_distan` is.
    fn is_cut_from(&self, list: &str) -> bool {
        self.may_be_cut && self.main.len() > 1 && {
            let joined = self.joined();
            joined.len() + 1 >= SHAPEFILE_HEADING
                && list.split_ascii_whitespace().any(|entry| entry.starts_with(&joined))
        }
    }

    /// The other words, for each run of words that spells an entry of `list`.
    fn around(&self, list: &str) -> impl Iterator<Item = impl Iterator<Item = &String>> {
        let count = self.main.len();
        let runs = (0..count)
            .flat_map(move |from| (from + 1..=count.min(from + 3)).map(move |to| (from, to)));
        runs.filter(move |&(from, to)| has(list, &self.main[from..to].concat()))
            .map(|(from, to)| self.main[..from].iter().chain(&self.main[to..]))
    }

    fn spells(&self, list: &str) -> bool {
        let is_harmless = |word: &String| {
            word.starts_with(char::is_numeric)
                || [HARMLESS, SITE_NOUNS, CLIENT_NOUNS, PLACE_NOUNS]
                    .iter()
                    .any(|list| has(list, word))
        };
        self.around(list).any(|mut others| others.all(is_harmless))
    }

    pub(crate) fn fit(&self, role: &Role) -> Option<Fit> {
        let is_other =
            || self.mentions(role.never) || (self.is_derived() && !has(DERIVED, role.name));
        if self.around(role.usual).next().is_none() {
            if self.is_cut_from(role.usual) {
                return Some(Fit::Usual);
            }
            return (self.spells(role.possible) && !is_other()).then_some(Fit::Possible);
        }
        Some(match () {
            () if is_other() => Fit::Near,
            () if self.spells(role.usual) => Fit::Usual,
            () if role.is_loose => Fit::Loose,
            () => Fit::Near,
        })
    }

    pub(crate) fn is_any_of(&self, roles: &[Role]) -> bool {
        roles.iter().any(|role| self.fit(role).is_some_and(|fit| fit < Fit::Near))
    }

    /// If the heading is one of `nouns` and then at most a word for an id or a name, that word.
    pub(super) fn after(&self, nouns: &str) -> Option<String> {
        let joined = self.joined();
        let rests = nouns
            .split_ascii_whitespace()
            .filter_map(|noun| joined.strip_prefix(noun).or_else(|| joined.strip_suffix(noun)));
        rests
            .into_iter()
            .find(|rest| matches!(*rest, "" | "name") || has(ID_WORDS, rest))
            .map(String::from)
    }

    /// Whether the label is no more than a word for a total.
    pub(crate) fn is_total(&self) -> bool {
        has(TOTALS, &self.joined())
    }

    pub(crate) fn mentions_total(&self) -> bool {
        self.mentions(TOTALS)
    }
}
