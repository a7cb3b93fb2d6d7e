//! What a relation of the type `restriction` says to one traveller.

use super::access::Access;
use super::tags::Traveller;
use super::{Tags, Travel};

#[derive(Debug, Clone, Copy)]
pub(crate) struct TurnRule {
    /// The turn is the only one allowed, rather than one that is banned.
    pub(crate) is_only: bool,
    /// What is left of a banned turn. Some signs except those who have business there.
    pub(crate) access: Access,
}

pub(super) fn rule(travel: Travel, tags: &Tags) -> Option<TurnRule> {
    let (who, modes) = (Traveller::passing(travel, None), travel.modes());
    // The older tagging names the vehicle in the type.
    let is_typed = match tags.get("type")?.strip_prefix("restriction")? {
        "" => false,
        mode => modes.contains(&mode.strip_prefix(':')?).then_some(true)?,
    };
    let kind = |who| {
        let stated = tags.ruling("restriction", who, is_only)?;
        stated.value.filter(|_| travel != Travel::Foot || stated.is_specific || is_typed)
    };
    let excepted = || tags.get("except").unwrap_or_default().split([';', ',']).map(str::trim);
    // What lets cars or vans through does not let a truck.
    let is_ours = |mode: &str| {
        modes.contains(&mode) && !(travel == Travel::Truck && matches!(mode, "motorcar" | "goods"))
    };
    let is_part_time = ["day_on", "hour_on", "time"].iter().any(|key| tags.get(key).is_some());
    if is_part_time || excepted().any(is_ours) {
        return None;
    }
    let lets_locals = kind(who.local()).is_none()
        || excepted().any(|purpose| matches!(purpose, "destination" | "delivery" | "residents"));
    let access = if lets_locals { Access::Restricted } else { Access::Closed };
    Some(TurnRule { is_only: kind(who)?, access })
}

/// The inner `None` is for a value that bans nothing.
fn is_only(value: &str) -> Option<Option<bool>> {
    match value {
        "none" => Some(None),
        _ if value.ends_with("_on_red") => Some(None),
        _ if value.starts_with("no_") => Some(Some(false)),
        _ => value.starts_with("only_").then_some(Some(true)),
    }
}
