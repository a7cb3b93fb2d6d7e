//! The sizes of vehicles, and the limits that roads put on them.

use super::tags::Traveller;
use super::{Tags, Travel, quantity};

/// A measure of a vehicle, in metres or tonnes.
pub(super) struct Dimension {
    /// As in a condition. The tag of its limit has `max` in front.
    name: &'static str,
    limit: &'static str,
    is_weight: bool,
    car: f64,
    truck: f64,
}

const fn length(limit: &'static str, car: f64, truck: f64) -> Dimension {
    Dimension { name: limit.split_at(3).1, limit, is_weight: false, car, truck }
}

const fn weight(limit: &'static str, car: f64, truck: f64) -> Dimension {
    Dimension { is_weight: true, ..length(limit, car, truck) }
}

const WIDTH: Dimension = length("maxwidth", 1.9, 2.5);
const DIMENSIONS: [Dimension; 6] = [
    length("maxheight", 2.0, 3.8),
    WIDTH,
    length("maxlength", 4.8, 12.0),
    weight("maxweight", 2.0, 20.0),
    weight("maxweightrating", 2.0, 20.0),
    weight("maxaxleload", 1.0, 8.0),
];

impl Dimension {
    pub(super) fn named(name: &str) -> Option<&'static Self> {
        DIMENSIONS.iter().find(|dimension| dimension.name == name)
    }

    pub(super) fn of(&self, travel: Travel) -> Option<f64> {
        match travel {
            Travel::Car => Some(self.car),
            Travel::Truck => Some(self.truck),
            Travel::Bike | Travel::Foot => None,
        }
    }

    pub(super) fn read(&self, text: &str) -> Option<f64> {
        match text.trim() {
            "none" | "no" => Some(f64::INFINITY),
            _ if self.is_weight => quantity::tonnes(text),
            _ => quantity::metres(text),
        }
    }
}

/// Whether the vehicle is within the posted limits, and the physical ones, which nothing lifts.
pub(super) fn fits(tags: &Tags, who: Traveller) -> bool {
    let Some(width) = WIDTH.of(who.travel) else { return true };
    let is_within = |dimension: &Dimension| {
        let posted = tags.ruling(dimension.limit, who, |text| dimension.read(text));
        let physical = tags.under(dimension.limit).filter(|tag| tag.0 == ":physical");
        let physical = physical.filter_map(|tag| dimension.read(tag.1));
        let mut limits = physical.chain(posted.map(|posted| posted.value));
        limits.all(|limit| dimension.of(who.travel) <= Some(limit))
    };
    let has_limits = tags.under("max").any(|tag| !tag.0.starts_with("speed"));
    let roadway = tags.get("width").or_else(|| tags.get("est_width")).and_then(quantity::metres);
    roadway.is_none_or(|roadway| roadway >= width)
        && (!has_limits || DIMENSIONS.iter().all(is_within))
}
