//! What a heading says that its figures are counted in: `Demand (000s t/year)`, `Rent (k€)`.

use super::role::Counts;
use super::words::{Words, has};
use crate::Unit;
use crate::unit::Dimension;

const SCALES: [(&str, f64); 8] = [
    ("k thousand thousands tsd tausend milliers 千 천", 1e3),
    ("万 萬 만", 1e4),
    ("lakh lakhs", 1e5),
    ("million millions mn mln mio mill millionen millones milhões milioni 百万 百萬 백만", 1e6),
    ("crore crores 千万 천만", 1e7),
    ("亿 億 억", 1e8),
    ("billion billions bn mrd", 1e9),
    ("trillion", 1e12),
];

/// Each currency's spellings. A bare `$` or `¥` stands for several, and so clashes with none of them.
const CURRENCIES: [&str; 22] = [
    "$ dollar dollars",
    "¥ 元",
    "eur € euro euros",
    "gbp £",
    "usd us$",
    "cad c$",
    "aud a$",
    "nzd",
    "mxn",
    "brl r$",
    "jpy yen 円",
    "cny rmb yuan",
    "krw ₩ 원",
    "inr ₹ rs",
    "idr rp",
    "chf",
    "sek",
    "nok",
    "dkk",
    "pln zł",
    "czk kč",
    "zar",
];

/// Each period's name, its adjectives, and its length in months where that is not in doubt: a year
/// has 365 days, or about 250 working ones.
const PERIODS: [(&str, &str, Option<f64>); 6] = [
    ("year yr annum a 年 년", "annual annually yearly", Some(12.0)),
    ("quarter", "quarterly", Some(3.0)),
    ("month mo 月 월", "monthly", Some(1.0)),
    ("week wk 周 週 주", "weekly", None),
    ("day d 日 天 일", "daily", None),
    ("hour hr h", "hourly", None),
];

const TIMES: &str = "time times duration durations zeit fahrzeit temps durée tiempo tempo 时间 時間 所要時間 시간 소요시간";
const LENGTHS: &str =
    "distance distances dist length entfernung distancia distância distanza 距离 距離 거리";
const MONEY: &str = "cost costs price prize prizes profit revenue kosten coût coste costo custo 成本 费用 費用 コスト 비용";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Currency(&'static str);

impl Currency {
    pub(super) fn named(word: &str) -> Option<Self> {
        CURRENCIES.into_iter().find(|spellings| has(spellings, word)).map(Self)
    }

    pub(crate) fn name(self) -> String {
        first_of(self.0).to_uppercase()
    }

    pub(crate) fn clashes_with(self, other: Self) -> bool {
        let covers = |sign: Self, code: Self| match first_of(sign.0) {
            "$" => has("usd cad aud nzd mxn brl", first_of(code.0)),
            "¥" => has("jpy cny", first_of(code.0)),
            _ => false,
        };
        self != other && !covers(self, other) && !covers(other, self)
    }
}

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

fn scale_named(word: &str) -> Option<f64> {
    SCALES.iter().find(|(spellings, _)| has(spellings, word)).map(|&(_, scale)| scale)
}

/// Whether the word is a unit, a scale or a currency.
pub(super) fn is_measure(word: &str) -> bool {
    let is_plain = |word: &str| Unit::named(word).is_some() || Currency::named(word).is_some();
    is_plain(word) || scale_named(word).is_some() || unprefixed(word).is_some()
}

/// A scale that is written onto its currency or unit, as in `MEUR`, `TEUR` and `万吨`.
fn unprefixed(word: &str) -> Option<(f64, &str)> {
    word.char_indices().skip(1).take(2).find_map(|(at, _)| {
        let (prefix, rest) = word.split_at(at);
        let is_money = Currency::named(rest).is_some();
        let scale = match prefix {
            "k" | "t" if is_money && rest.len() == 3 => 1e3,
            "m" if is_money && rest.len() == 3 => 1e6,
            _ if prefix.is_ascii() => return None,
            _ => scale_named(prefix)?,
        };
        let is_counted = has("人 件 个 個 台 명 개", rest);
        (is_money || is_counted || Unit::named(rest).is_some()).then_some((scale, rest))
    })
}

fn is_count(word: &str) -> bool {
    word.starts_with(char::is_numeric) && word.len() < 4 && !word.starts_with("00")
}

/// One word of a heading, with what stands around it.
#[derive(Clone, Copy)]
struct Token<'a> {
    word: &'a str,
    before: &'a str,
    after: &'a str,
    is_aside: bool,
    /// Whether a number that is no year and no scale stands before it, within the same brackets.
    follows_count: bool,
    /// Whether it follows a `per` or a slash.
    is_divisor: bool,
}

impl Token<'_> {
    /// Whether it is a letter that goes with a number, as in `t1`, `K-12` or `10k`.
    fn is_numbered(self) -> bool {
        let ends_count = self.follows_count && has("k m", self.word) && !is_measure(self.after);
        self.word.len() == 1 && (ends_count || is_count(self.after))
    }

    fn scale(self) -> Option<f64> {
        let is_marked = self.is_aside || self.is_divisor || has("x in", self.before);
        match self.word {
            "000" if !self.before.starts_with(char::is_numeric) => Some(1e3),
            "000" if has("1 000", self.before) || self.before.len() == 4 => Some(1e3),
            "1000" | "1000000" if is_marked || self.after == "s" => self.word.parse().ok(),
            "k" if self.before.is_empty() && !is_measure(self.after) => None,
            _ if self.follows_count && self.is_aside => None,
            "mill" if !self.is_aside => None,
            _ if self.is_numbered() || Unit::named(self.word).is_some() => None,
            word => scale_named(word).or_else(|| Some(unprefixed(word)?.0)),
        }
    }

    fn stem(&self) -> &str {
        unprefixed(self.word).map_or(self.word, |(_, rest)| rest)
    }

    fn unit(self) -> Option<Unit> {
        let is_plural = self.word == "s" && self.before.ends_with("000");
        let named = Unit::named(self.word).or_else(|| Unit::named(self.stem()));
        // `within 5 km` and `25 kg bags` describe the figures, and `demand_q1_kg` counts them.
        let describes = |unit: &Unit| {
            self.follows_count && (unit.is_distance() || !matches!(self.after, "" | "per"))
        };
        named.filter(|unit| !is_plural && !self.is_numbered() && !describes(unit))
    }

    fn period(self) -> Option<Period> {
        let is_named = |&&(nouns, adjectives, _): &&(&str, &str, _)| {
            has(adjectives, self.word) || (self.before == "per" && has(nouns, self.word))
        };
        let &(nouns, _, months) = PERIODS.iter().find(is_named)?;
        Some(Period { name: first_of(nouns), months })
    }

    /// Whether it is an `m` or `mm` for millions, as in `€m`, `M t` or `rent_m`.
    fn is_million(self, counts: Counts) -> bool {
        let is_money = |word| Currency::named(word).is_some();
        let is_load = Unit::named(self.after).is_some_and(|unit| !unit.is_distance());
        has("m mm", self.word)
            && !self.is_divisor
            && !self.is_numbered()
            && (is_money(self.before)
                || is_money(self.after)
                || counts == Counts::Money
                || (counts == Counts::Load && (is_load || self.after == "units")))
    }
}

/// The heading's words, each with whether it is in brackets. Signs become words, and `m 3` and
/// `cubic metres` become `m3`.
fn spelled_out(heading: &str) -> Vec<(String, bool)> {
    let signs =
        [("/", "per"), ("€", "eur"), ("£", "gbp"), ("$", "dollar"), ("¥", "元"), ("₹", "inr")];
    let spell = |text: String, (sign, word): (&str, &str)| text.replace(sign, &format!(" {word} "));
    let words = Words::new(&signs.into_iter().fold(heading.to_owned(), spell));
    let main = words.main.into_iter().map(|word| (word, false));
    let mut all: Vec<(String, bool)> = Vec::new();
    for (word, is_aside) in main.chain(words.aside.into_iter().map(|word| (word, true))) {
        let last = all.last().map_or("", |(last, _)| last.as_str());
        let raised = |unit: &str, power: &str| {
            let symbol = format!("{}{power}", Unit::named(unit)?);
            Unit::named(&symbol).map(|_| symbol)
        };
        let joined = match last {
            "cubic" | "cu" => raised(&word, "3"),
            "square" | "sq" => raised(&word, "2"),
            // `kWh` is one word, and `kEUR` two.
            "k" if Currency::named(&word).is_none()
                && heading.contains(&format!("k{}", capital(&word))) =>
            {
                Some(format!("k{word}"))
            }
            "metric" if has("ton tons", &word) => Some("t".into()),
            _ => raised(last, &word).filter(|_| has("2 3", &word)),
        };
        all.truncate(all.len() - usize::from(joined.is_some()));
        all.push((joined.unwrap_or(word), is_aside));
    }
    all
}

fn capital(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).collect()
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
        match counts {
            Counts::Load => measure.of_load(heading, &tokens, units()),
            Counts::Distance => Self { per, ..measure }.of_distance(heading, &tokens, units()),
            _ => Self { per, ..measure },
        }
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
