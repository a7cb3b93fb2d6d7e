//! One number as a person or a spreadsheet writes it.

use super::measure::Currency;
use crate::number::leading_decimal;

/// What separates a number's whole part from its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl DecimalMark {
    pub(super) fn name(self) -> &'static str {
        if self == Self::Point { "point" } else { "comma" }
    }

    fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Numeral {
    /// The same under either mark.
    Plain(f64),
    /// Valid under this mark alone.
    Marked(f64, DecimalMark),
    /// Like `1.234`: `small` if `sign` is the decimal mark, and `large` if it groups thousands.
    Ambiguous { small: f64, large: f64, sign: DecimalMark },
}

const CURRENCY_SIGNS: &str = "$€£¥￥₹₩₽₺₪₫₱฿₦₴";
const CURRENCY_WORDS: &str = "USD EUR GBP JPY CNY CHF CAD AUD NZD INR IDR BRL MXN SEK NOK DKK PLN \
    CZK ZAR US$ R$ A$ C$ Rp Rs kr zł Kč";

pub(crate) fn is_numeral(text: &str) -> bool {
    parse(text).is_some()
}

/// The value of nothing but a minus, digits and a point, if that is the decimal mark.
#[inline(always)]
pub(super) fn bare(text: &str) -> Option<f64> {
    let is_negative = text.starts_with('-');
    let digits = &text.as_bytes()[usize::from(is_negative)..];
    let (value, _) = leading_decimal(digits).filter(|&(_, end)| end == digits.len())?;
    Some(if is_negative { -value } else { value })
}

#[inline]
pub(super) fn parse(text: &str) -> Option<Numeral> {
    if let Some(value) = bare(text) {
        let digits = text.trim_start_matches('-');
        match digits.bytes().position(|byte| byte == b'.') {
            None => return Some(Numeral::Plain(value)),
            Some(point) if point > 3 || digits.len() - point != 4 => {
                return Some(Numeral::Marked(value, DecimalMark::Point));
            }
            Some(_) => {}
        }
    }
    dressed(text)
}

fn dressed(text: &str) -> Option<Numeral> {
    if !text.bytes().any(|byte| byte.is_ascii_digit()) {
        // An East Asian keyboard types full-width digits.
        let narrow = |c: char| match c {
            '！'..='～' => char::from((u32::from(c) - 0xfee0) as u8),
            _ => c,
        };
        let is_wide = text.contains(|c| ('０'..='９').contains(&c));
        return is_wide.then(|| parse(&String::from_iter(text.chars().map(narrow))))?;
    }
    let (sign, body) = undress(text)?;
    let read = |mark| Some(sign * under(body, mark)?);
    Some(match (read(DecimalMark::Point), read(DecimalMark::Comma)) {
        (None, None) => return None,
        (Some(value), None) => Numeral::Marked(value, DecimalMark::Point),
        (None, Some(value)) => Numeral::Marked(value, DecimalMark::Comma),
        (Some(one), Some(other)) if one == other => Numeral::Plain(one),
        (Some(small), Some(large)) if body.contains('.') => {
            Numeral::Ambiguous { small, large, sign: DecimalMark::Point }
        }
        (Some(large), Some(small)) => Numeral::Ambiguous { small, large, sign: DecimalMark::Comma },
    })
}

/// Takes off a currency and a sign, which come in either order, or an accountant's brackets.
fn undress(text: &str) -> Option<(f64, &str)> {
    let text = without_currency(text);
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let (sign, rest) = match bracketed.or_else(|| text.strip_prefix(['-', '−', '–'])) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let body = without_currency(rest.trim());
    body.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',').then_some((sign, body))
}

fn without_currency(text: &str) -> &str {
    if let [b'0'..=b'9' | b'-', .., b'0'..=b'9'] = text.as_bytes() {
        return text;
    }
    let is_sign = |c| CURRENCY_SIGNS.contains(c);
    let mut words = CURRENCY_WORDS.split_ascii_whitespace();
    let stripped = words.find_map(|word| {
        // The stop in "Rs. 500" is no decimal point.
        let after = text
            .strip_prefix(word)
            .map(|rest| rest.strip_prefix('.').filter(|_| !word.ends_with('$')).unwrap_or(rest));
        after.or_else(|| text.strip_suffix(word))
    });
    stripped
        .or_else(|| text.strip_prefix(is_sign))
        .or_else(|| text.strip_suffix(is_sign))
        .unwrap_or(text)
        .trim()
}

/// The currency that a number is written with.
#[inline]
pub(super) fn currency_in(text: &str) -> Option<Currency> {
    if let [] | [b'0'..=b'9'] | [b'0'..=b'9', .., b'0'..=b'9'] =
        text.strip_prefix('-').unwrap_or(text).as_bytes()
    {
        return None;
    }
    let is_figure = |c: char| c.is_ascii_digit() || c.is_whitespace() || "+-−–().,'’".contains(c);
    let word = text.trim_matches(is_figure);
    (!word.is_empty()).then(|| Currency::named(&word.to_lowercase()))?
}

/// The value of unsigned `body` if `mark` is its decimal mark.
fn under(body: &str, mark: DecimalMark) -> Option<f64> {
    let (mantissa, exponent) = body.split_at(body.find(['e', 'E']).unwrap_or(body.len()));
    let (whole, fraction) = mantissa.split_once(mark.symbol()).unwrap_or((mantissa, ""));
    let separator = whole.chars().find(|c| !c.is_ascii_digit());
    let is_sound =
        separator.is_none_or(|separator| exponent.is_empty() && is_grouped(whole, separator));
    if !is_sound || !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let mut plain = String::with_capacity(body.len() + 1);
    plain.extend(whole.chars().filter(char::is_ascii_digit));
    plain.extend([".", fraction, exponent]);
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Whether the digits are in threes, or as in India in twos before a last three.
fn is_grouped(whole: &str, separator: char) -> bool {
    let groups = || whole.split(separator);
    let (first, inner) = (groups().next().unwrap_or(""), groups().count().saturating_sub(2));
    let has_inner = |length| groups().skip(1).take(inner).all(|group| group.len() == length);
    (matches!(separator, '.' | ',' | '\'' | '’') || separator.is_whitespace())
        && groups().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups().next_back().is_some_and(|last| last.len() == 3)
        && (has_inner(3) || (separator == ',' && first.len() < 3 && has_inner(2)))
}
