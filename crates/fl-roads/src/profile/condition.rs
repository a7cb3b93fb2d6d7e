//! Conditional tags, such as `none @ destination` or `no @ (weight > 7.5)`.
//!
//! Conditions on the vehicle and on the trip's purpose are kept. One on the time or the weather
//! never holds, so a road is as it is for most of the week.

use super::tags::Traveller;
use super::vehicle::Dimension;

const LOCAL_PURPOSES: [&str; 6] =
    ["destination", "delivery", "customers", "private", "permit", "residents"];

/// The last of the text's values whose condition holds.
pub(super) fn value(text: &str, who: Traveller) -> Option<&str> {
    let mut depth = 0;
    let ends_clause = |letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        letter == ';' && depth <= 0
    };
    let clauses = text.split(ends_clause).filter_map(|clause| clause.split_once('@'));
    clauses.filter(|clause| holds(clause.1, who)).last().map(|clause| clause.0.trim())
}

fn holds(condition: &str, who: Traveller) -> bool {
    let condition = condition.to_lowercase().replace(['(', ')'], "");
    condition.split(" and ").all(|part| part.split(';').any(|term| is_true(term.trim(), who)))
}

fn is_true(term: &str, who: Traveller) -> bool {
    let Some(at) = term.find(['<', '>']) else {
        return who.is_local && term.split(',').any(|word| LOCAL_PURPOSES.contains(&word.trim()));
    };
    let (name, sign, bound) = (term[..at].trim(), &term[at..=at], &term[at + 1..]);
    let compared = Dimension::named(name).and_then(|dimension| {
        let bound = dimension.read(bound.trim_start_matches('='))?;
        dimension.of(who.travel)?.partial_cmp(&bound)
    });
    compared.is_some_and(|order| match order.is_eq() {
        true => bound.starts_with('='),
        false => order.is_gt() == (sign == ">"),
    })
}
