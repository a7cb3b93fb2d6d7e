//! What a heading says that its figures are counted in: `Demand (000s t/year)`, `Rent (k€)`.

mod currency;
mod token;

pub(crate) use self::currency::Currency;
pub(super) use self::token::is_measure;
use self::token::{Token, is_count, spelled_out};
use super::role::Counts;
use super::words::{Words, has};
use crate::Unit;
use crate::unit::Dimension;

const TIMES: &str = "time times duration durations zeit fahrzeit temps durée tiempo tempo 时间 時間 所要時間 시간 소요시간";
const LENGTHS: &str =
    "distance distances dist length entfernung distancia distância distanza 距离 距離 거리";
const MONEY: &str = "cost costs price prize prizes profit revenue kosten coût coste costo custo 成本 费用 費用 コスト 비용";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Period {
    pub(crate) name: &'static str,
    pub(crate) months: Option<f64>,
}

/// What figures are counted in, as far as anything says.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Measure {
    /// What the figures are to be multiplied by.
    pub(crate) scale: f64,
    pub(crate) unit: Option<Unit>,
    /// Known more often than the unit: a heading may say no more than `time`.
    pub(crate) dimension: Option<Dimension>,
    /// The load that money is for.
    pub(crate) per: Option<Unit>,
    /// The distance that a rate is for.
    pub(crate) along: Option<Unit>,
    /// The time in which a load passes.
    pub(crate) period: Option<Period>,
    pub(crate) currency: Option<Currency>,
    /// The unit of the 12 in `12:30`, where a pattern such as `mm:ss` shows it.
    pub(super) clock: Option<Unit>,
    /// Whether a load has an `m`, which is for metres or millions.
    pub(super) has_vague_m: bool,
}

impl Default for Measure {
    fn default() -> Self {
        Self {
            scale: 1.0,
            unit: None,
            dimension: None,
            per: None,
            along: None,
            period: None,
            currency: None,
            clock: None,
            has_vague_m: false,
        }
    }
}

fn first_of(spellings: &'static str) -> &'static str {
    spellings.split_once(' ').map_or(spellings, |(first, _)| first)
}

/// The one unit that all of `units` are.
fn only(mut units: impl Iterator<Item = Unit>) -> Option<Unit> {
    units.next().filter(|&first| units.all(|other| other == first))
}

impl Measure {
    pub(crate) fn of_unit(unit: Option<Unit>) -> Self {
        Self::default().in_unit(unit)
    }

    pub(crate) fn in_unit(self, unit: Option<Unit>) -> Self {
        Self { unit, dimension: unit.map(|unit| unit.dimension).or(self.dimension), ..self }
    }

    pub(crate) fn of_heading(heading: &str, counts: Counts) -> Self {
        if counts == Counts::Nothing {
            return Self::default();
        }
        let words = spelled_out(heading);
        let word = |at: usize| words.get(at).map_or("", |(word, _)| word.as_str());
        let tokens = Vec::from_iter((0..words.len()).map(|at| Token {
            word: word(at),
            before: word(at.wrapping_sub(1)),
            after: word(at + 1),
            is_aside: words[at].1,
            follows_count: is_count(word(at.wrapping_sub(1))) && words[at - 1].1 == words[at].1,
            is_divisor: words[..at].iter().any(|(word, is)| word == "per" && *is == words[at].1),
        }));
        let mut measure = Self {
            currency: tokens.iter().find_map(|token| Currency::named(token.stem())),
            ..Self::default()
        };
        for token in &tokens {
            match token.scale().or(token.is_million(counts).then_some(1e6)) {
                // A cost for a thousand units. "Demand/1000" is in thousands all the same.
                Some(scale) if token.is_divisor && counts != Counts::Load => measure.scale /= scale,
                Some(scale) if !token.is_divisor || heading.contains('/') => measure.scale *= scale,
                _ => {}
            }
        }
        let units = || {
            let tokens = tokens.iter().filter(|token| !token.is_million(counts));
            tokens.filter_map(|token| Some((token, token.unit()?)))
        };
        let per =
            only(units().filter(|(it, unit)| it.is_divisor && !unit.is_distance()).map(|it| it.1));
        measure.along =
            only(units().filter(|(it, unit)| it.is_divisor && unit.is_distance()).map(|it| it.1));
        match counts {
            Counts::Load => measure.of_load(heading, &tokens, units()),
            Counts::Distance => Self { per, ..measure }.of_distance(heading, &tokens, units()),
            _ => Self { per, ..measure },
        }
    }

    /// If the heading is that of the second measure `name`, as `CO2 (kg/t)` and `co2_rate` are of
    /// `co2`: what it is counted in, and whether it is for each unit of distance.
    pub(crate) fn of_second(heading: &str, name: &str) -> Option<(Self, bool)> {
        let (words, name) = (Words::new(&heading.replace('/', " per ")), Words::new(name).joined());
        let ends = (1..=words.main.len()).find(|&end| words.main[..end].concat() == name)?;
        let is_rate = words.main.get(ends).is_some_and(|word| word == "rate");
        let rest = Vec::from_iter(words.all().skip(ends + usize::from(is_rate)));
        let is_unit = |word: &String| has("per unit e eq tkm", word) || is_measure(word);
        words.main[ends + usize::from(is_rate)..].iter().all(is_unit).then_some(())?;
        let (above, below) =
            rest.split_at(rest.iter().position(|&it| it == "per").unwrap_or(rest.len()));
        let of =
            |words: &[&str], counts| Self::of_heading(&format!("x ({})", words.join(" ")), counts);
        let (above, below) = (of(above, Counts::Load), of(below, Counts::Money));
        let measure = Self { scale: above.scale * below.scale, unit: above.unit, ..below };
        Some((measure, is_rate || below.along.is_some()))
    }

    fn of_load<'t>(
        mut self,
        heading: &str,
        tokens: &[Token],
        units: impl Iterator<Item = (&'t Token<'t>, Unit)>,
    ) -> Self {
        self.period = tokens.iter().find_map(|token| token.period());
        // Outside brackets, `min` is for minimum and `m` for anything.
        let counts = |(token, unit): &(&Token, Unit)| {
            !unit.is_distance()
                || (!token.is_divisor && (token.is_aside || has("hours hrs minutes", token.word)))
        };
        let units: Vec<_> = units.filter(counts).collect();
        match units[..] {
            [(token, _)] if token.word == "m" && heading.contains("M)") => self.scale *= 1e6,
            [(token, _)] if token.word == "m" => self.has_vague_m = true,
            // Megatonnes, where MT and mt are metric tons.
            [(token, unit)] if token.word == "mt" && heading.contains("Mt") => {
                return Self { scale: 1e6 * self.scale, ..self }.in_unit(Some(unit));
            }
            _ => return self.in_unit(only(units.iter().map(|&(_, unit)| unit))),
        }
        self
    }

    fn of_distance<'t>(
        mut self,
        heading: &str,
        tokens: &[Token],
        units: impl Iterator<Item = (&'t Token<'t>, Unit)>,
    ) -> Self {
        let mentions = |list| tokens.iter().any(|token| has(list, token.word));
        let is_money = self.currency.is_some() || mentions(MONEY);
        let said = [(is_money, Dimension::Money), (mentions(TIMES), Dimension::Time)];
        let said = said.into_iter().chain([(mentions(LENGTHS), Dimension::Length)]);
        self.dimension = said.filter(|&(is_said, _)| is_said).map(|(_, kind)| kind).next();
        let pattern = heading.to_lowercase();
        let clocks = [("h:m", Unit::HOUR), ("m:s", Unit::MINUTE)];
        self.clock = clocks.into_iter().find(|(mark, _)| pattern.contains(mark)).map(|it| it.1);
        let counts = |(token, unit): &(&Token, Unit)| {
            let is_least = token.word == "min" && token.before.is_empty() && tokens.len() > 1;
            // `cost (km)` is in kilometres, and `cost_km` may be for each.
            let is_rate =
                is_money && (self.currency.is_some() || token.is_divisor || !token.is_aside);
            // A time in "m" is in minutes as likely as not.
            let is_at_odds = mentions(TIMES) && unit.dimension != Dimension::Time;
            unit.is_distance() && !is_least && !is_rate && !is_at_odds && self.clock.is_none()
        };
        let unit = only(units.filter(counts).map(|(_, unit)| unit));
        self.in_unit(unit)
    }
}

/// A column's measure, and the column as messages name it.
#[derive(Debug, Clone)]
pub(crate) struct Stated {
    pub(crate) measure: Measure,
    pub(crate) table: String,
    pub(crate) title: String,
}
