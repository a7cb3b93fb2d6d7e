//! The labels of totals.

use super::words::Words;
use crate::error::quoted;

/// Whether `label` is no more than a word for a total. Quick for the ids of a long table.
pub(crate) fn is_total(label: &str) -> bool {
    let may_be = |c: char| !c.is_ascii() || matches!(c.to_ascii_lowercase(), 'g' | 's' | 't');
    label.len() <= 16
        && label.starts_with(may_be)
        && !label.bytes().any(|byte| byte.is_ascii_digit())
        && Words::new(label).is_total()
}

pub(crate) fn total_cause(label: &str) -> String {
    format!("{} looks like a row of totals; delete it, or rename it if it is not", quoted(label))
}
