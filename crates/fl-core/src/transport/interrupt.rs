//! Leaving a solve when its stop rule comes due.

use crate::stop::Stop;

#[derive(Debug)]
pub(super) struct Interrupted;

pub(super) fn watch(stop: &Stop) -> Result<(), Interrupted> {
    if stop.is_due() { Err(Interrupted) } else { Ok(()) }
}
