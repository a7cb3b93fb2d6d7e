//! Currencies, which are told apart and never converted.

use super::first_of;
use crate::columns::has;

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

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Currency(&'static str);

impl Currency {
    pub(in crate::columns) fn named(word: &str) -> Option<Self> {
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
