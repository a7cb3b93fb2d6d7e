//! A cursor over the words and numbers of a benchmark file.

use std::fmt::Display;

use crate::Error;
use crate::error::quoted;
use crate::file::line_at;
use crate::number::leading_decimal;

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    name: &'a str,
    text: &'a str,
    at: usize,
    /// Where the token last read began. Lines are counted only for a message.
    last: usize,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text, at: 0, last: 0 }
    }

    /// The file and line of the token last read.
    pub(super) fn place(&self) -> String {
        format!("{}, line {}", self.name, line_at(self.text, self.last))
    }

    pub(super) fn error(&self, cause: impl Display) -> Error {
        Error::at(self.place(), cause)
    }

    #[inline]
    fn skip_space(&mut self) {
        while self.text.as_bytes().get(self.at).is_some_and(u8::is_ascii_whitespace) {
            self.at += 1;
        }
    }

    fn until(&mut self, is_end: impl Fn(u8) -> bool) -> Option<&'a str> {
        self.skip_space();
        let rest = &self.text[self.at..];
        let token = &rest[..rest.bytes().position(is_end).unwrap_or(rest.len())];
        if token.is_empty() {
            return None;
        }
        (self.last, self.at) = (self.at, self.at + token.len());
        Some(token)
    }

    pub(super) fn word(&mut self) -> Option<&'a str> {
        self.until(|byte| byte.is_ascii_whitespace())
    }

    /// The rest of this line or, if that is blank, the next line that is not.
    pub(super) fn line(&mut self) -> Option<&'a str> {
        self.until(|byte| matches!(byte, b'\n' | b'\r')).map(str::trim_end)
    }

    pub(super) fn peek(&self) -> Option<&'a str> {
        self.clone().word()
    }

    pub(super) fn is_past(&self, other: &Self) -> bool {
        self.at > other.at
    }

    /// The next token as a finite number; `what` names it in a message.
    #[inline]
    pub(super) fn number(&mut self, what: &str) -> Result<f64, Error> {
        self.skip_space();
        let rest = &self.text.as_bytes()[self.at..];
        match leading_decimal(rest) {
            Some((value, length)) if rest.get(length).is_none_or(u8::is_ascii_whitespace) => {
                (self.last, self.at) = (self.at, self.at + length);
                Ok(value)
            }
            _ => self.unusual_number(what),
        }
    }

    #[cold]
    fn unusual_number(&mut self, what: &str) -> Result<f64, Error> {
        let Some(word) = self.word() else {
            return Err(self.error(format_args!("the file ends where {what} should follow")));
        };
        let value = word.parse().ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| self.error(format_args!("expected {what}, found {}", quoted(word))))
    }

    pub(super) fn non_negative(&mut self, what: &str) -> Result<f64, Error> {
        match self.number(what)? {
            value if value < 0.0 => Err(self.error(format_args!("{what} is negative: {value}"))),
            value => Ok(value),
        }
    }

    /// The next token as a whole number of at least `least`.
    pub(super) fn count(&mut self, what: &str, least: usize) -> Result<usize, Error> {
        let value = self.number(what)?;
        if value.fract() != 0.0 || value < least as f64 {
            let cause = format!("{what} is {value}, not a whole number of at least {least}");
            return Err(self.error(cause));
        }
        Ok(value as usize)
    }

    /// The next token as a number from 1 to `count`, returned as a position from 0.
    pub(super) fn position(&mut self, what: &str, count: usize) -> Result<usize, Error> {
        match self.count(what, 1)? {
            number if number > count => {
                Err(self.error(format_args!("{what} is {number}, but there are only {count}")))
            }
            number => Ok(number - 1),
        }
    }

    pub(super) fn fill(&mut self, values: &mut [f64], what: &str) -> Result<(), Error> {
        for value in values {
            *value = self.number(what)?;
        }
        Ok(())
    }

    /// Refuses a header that promises more numbers than the file has bytes, before any room is
    /// made for them. A file that is only a little short is read up to its end.
    pub(super) fn expect_room(&self, numbers: usize, claim: impl Display) -> Result<(), Error> {
        if numbers > self.text.len().max(1 << 12) {
            let cause = format!("the header claims {claim}, more than a file of this size holds");
            return Err(self.error(cause));
        }
        Ok(())
    }

    /// How many tokens are left. The cursor stays on the first of them, for a message.
    pub(super) fn surplus(&mut self) -> usize {
        self.word().map_or(0, |_| 1 + self.text[self.at..].split_ascii_whitespace().count())
    }

    pub(super) fn expect_end(&mut self) -> Result<(), Error> {
        match self.surplus() {
            0 => Ok(()),
            count => Err(self.error(format_args!(
                "there is more than the header's sizes account for ({count} extra); \
                 check the sizes and --format"
            ))),
        }
    }
}
