//! Who may pass, by the access tags and by limits of size.

use super::{Side, Tags, Travel, quantity};

/// From the least permissive to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Access {
    Closed,
    /// For those who start or end their trip there.
    Restricted,
    Open,
}

/// What the most specific access tag says.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stated {
    pub(super) access: Access,
    /// The tag is about this kind of traveller, rather than a plain `access` or `vehicle`.
    pub(super) is_specific: bool,
}

fn keys(travel: Travel) -> &'static [&'static str] {
    match travel {
        Travel::Car => &["motorcar", "motor_vehicle", "vehicle", "access"],
        Travel::Truck => &["hgv", "motorcar", "motor_vehicle", "vehicle", "access"],
        Travel::Bike => &["bicycle", "vehicle", "access"],
        Travel::Foot => &["foot", "access"],
    }
}

pub(super) fn stated(travel: Travel, tags: &Tags, side: Option<Side>) -> Option<Stated> {
    keys(travel).iter().find_map(|&key| {
        let access = tags.directed(key, side)?.split(';').filter_map(meaning).max()?;
        Some(Stated { access, is_specific: !matches!(key, "access" | "vehicle") })
    })
}

/// `None` for a value that says nothing of who may pass.
fn meaning(value: &str) -> Option<Access> {
    match value.trim() {
        "yes" | "permissive" | "designated" | "official" | "dismount" | "discouraged" => {
            Some(Access::Open)
        }
        "private" | "destination" | "delivery" | "customers" | "permit" | "residents" => {
            Some(Access::Restricted)
        }
        "no" | "agricultural" | "forestry" | "emergency" | "military" | "restricted" | "psv"
        | "bus" | "taxi" | "use_sidepath" => Some(Access::Closed),
        _ => None,
    }
}

/// Whether the vehicle is within the posted limits of size and weight.
pub(super) fn fits(travel: Travel, tags: &Tags) -> bool {
    let (height, width, length, tonnes) = match travel {
        Travel::Car => (1.8, 1.8, 4.8, 2.0),
        Travel::Truck => (3.8, 2.5, 12.0, 20.0),
        Travel::Bike | Travel::Foot => return true,
    };
    let within = |key, read: fn(&str) -> Option<f64>, size: f64| {
        tags.get(key).and_then(read).is_none_or(|limit| size <= limit)
    };
    within("maxheight", quantity::metres, height)
        && within("maxwidth", quantity::metres, width)
        && within("maxlength", quantity::metres, length)
        && within("maxweight", quantity::tonnes, tonnes)
}
