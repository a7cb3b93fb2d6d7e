//! Which of a heading's words are scales, units and periods.

use super::{Currency, Period, first_of};
use crate::Unit;
use crate::columns::{Counts, Words, has};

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

fn scale_named(word: &str) -> Option<f64> {
    SCALES.iter().find(|(spellings, _)| has(spellings, word)).map(|&(_, scale)| scale)
}

/// Whether the word is a unit, a scale or a currency.
pub(in crate::columns) fn is_measure(word: &str) -> bool {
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

pub(super) fn is_count(word: &str) -> bool {
    word.starts_with(char::is_numeric) && word.len() < 4 && !word.starts_with("00")
}

/// One word of a heading, with what stands around it.
#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) word: &'a str,
    pub(super) before: &'a str,
    pub(super) after: &'a str,
    pub(super) is_aside: bool,
    /// Whether a number that is no year and no scale stands before it, within the same brackets.
    pub(super) follows_count: bool,
    /// Whether it follows a `per` or a slash.
    pub(super) is_divisor: bool,
}

impl Token<'_> {
    /// Whether it is a letter that goes with a number, as in `t1`, `K-12` or `10k`.
    fn is_numbered(self) -> bool {
        let ends_count = self.follows_count && has("k m", self.word) && !is_measure(self.after);
        self.word.len() == 1 && (ends_count || is_count(self.after))
    }

    pub(super) fn scale(self) -> Option<f64> {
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

    pub(super) fn stem(&self) -> &str {
        unprefixed(self.word).map_or(self.word, |(_, rest)| rest)
    }

    pub(super) fn unit(self) -> Option<Unit> {
        let is_plural = self.word == "s" && self.before.ends_with("000");
        let named = Unit::named(self.word).or_else(|| Unit::named(self.stem()));
        // `within 5 km` and `25 kg bags` describe the figures, and `demand_q1_kg` counts them.
        let describes = |unit: &Unit| {
            self.follows_count && (unit.is_distance() || !matches!(self.after, "" | "per"))
        };
        named.filter(|unit| !is_plural && !self.is_numbered() && !describes(unit))
    }

    pub(super) fn period(self) -> Option<Period> {
        let is_named = |&&(nouns, adjectives, _): &&(&str, &str, _)| {
            has(adjectives, self.word) || (self.before == "per" && has(nouns, self.word))
        };
        let &(nouns, _, months) = PERIODS.iter().find(is_named)?;
        Some(Period { name: first_of(nouns), months })
    }

    /// Whether it is an `m` or `mm` for millions, as in `€m`, `M t` or `rent_m`.
    pub(super) fn is_million(self, counts: Counts) -> bool {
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
pub(super) fn spelled_out(heading: &str) -> Vec<(String, bool)> {
    let signs = [
        ("/", "per"),
        ("tkm", "t km"),
        ("€", "eur"),
        ("£", "gbp"),
        ("$", "dollar"),
        ("¥", "元"),
        ("₹", "inr"),
    ];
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
