//! What OpenStreetMap's tags mean for one way of travel.

mod access;
mod barrier;
mod condition;
mod highway;
mod oneway;
mod quantity;
mod speed;
mod tags;
mod turn;
mod vehicle;

use crate::Error;
pub(crate) use access::Access;
pub(crate) use barrier::Passage;
use highway::Highway;
pub(crate) use tags::Tags;
use tags::{Side, Traveller};
pub(crate) use turn::TurnRule;

/// What a motor vehicle loses at a fork, on average over going straight on and turning. It stands in
/// for a cost on each turn, which would need a graph several times the size.
const FORK_SECONDS: f32 = 0.4;

/// A way of travel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Travel {
    /// A private car.
    Car,
    /// A goods vehicle of 20 t, 3.8 m high, 2.5 m wide and 12 m long.
    Truck,
    /// A bicycle, which is pushed where only walking is allowed.
    Bike,
    /// Walking.
    Foot,
}

impl Travel {
    /// "by car", "on foot" and so on.
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Car => "by car",
            Self::Truck => "by truck",
            Self::Bike => "by bike",
            Self::Foot => "on foot",
        }
    }

    /// Its names in tags, the most specific first.
    fn modes(self) -> &'static [&'static str] {
        match self {
            Self::Car => &["motorcar", "motor_vehicle", "vehicle"],
            Self::Truck => &["hgv", "goods", "motorcar", "motor_vehicle", "vehicle"],
            Self::Bike => &["bicycle", "vehicle"],
            Self::Foot => &["foot"],
        }
    }

    fn is_motorised(self) -> bool {
        matches!(self, Self::Car | Self::Truck)
    }
}

/// A way of travel, and any speeds that replace its defaults.
#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    travel: Travel,
    given_speeds: Vec<(&'static str, f64)>,
    off_road_kmh: Option<f64>,
}

/// How a way may be used.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Usage {
    /// Along the way's nodes and against them; 0 where that is not allowed.
    pub(crate) kmh: [f32; 2],
    /// A ferry's or a movable bridge's stated crossing time, which replaces its speed.
    pub(crate) seconds: Option<f32>,
    /// Lost wherever three roads or more meet.
    pub(crate) fork_seconds: f32,
    pub(crate) traits: Traits,
}

/// What each segment of a way inherits from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Traits {
    /// See [`Road::rank`](crate::Road::rank).
    pub(crate) rank: u8,
    /// Along the way's nodes and against them: it may start or end a trip, but carries through
    /// traffic only where there is no other way.
    pub(crate) is_restricted: [bool; 2],
    /// A trip can begin beside it, which is not so on a ferry, a motor road or a road's bridge, or
    /// in a tunnel.
    pub(crate) has_frontage: bool,
}

impl Profile {
    /// The default speeds for `travel`.
    pub fn new(travel: Travel) -> Self {
        Self { travel, given_speeds: Vec::new(), off_road_kmh: None }
    }

    /// Sets the speed on a class of road: a value of the `highway` tag, or `ferry`. A lower posted
    /// limit or a poor surface still slows it. 0 closes the class, and a speed opens one that is
    /// not used by default, such as `track` for cars.
    ///
    /// # Errors
    /// If there is no such class, or the speed is neither 0 nor between 0.1 and 300.
    pub fn with_speed(mut self, highway: &str, kmh: f64) -> Result<Self, Error> {
        let Some(class) = Highway::named(highway) else {
            let known = Highway::names().collect::<Vec<_>>().join(", ");
            return Err(Error::Speed(format!("{highway:?} is no class of road; they are {known}")));
        };
        if kmh != 0.0 && !(0.1..=300.0).contains(&kmh) {
            return Err(Error::Speed(format!(
                "{kmh} km/h is no speed for {highway}: give 0.1 to 300, or 0 to close such roads"
            )));
        }
        self.given_speeds.retain(|&(name, _)| name != class.name);
        self.given_speeds.push((class.name, kmh));
        Ok(self)
    }

    /// Sets the speed between a point and its road, which must be positive.
    #[must_use]
    pub fn with_off_road(self, kmh: impl Into<Option<f64>>) -> Self {
        Self { off_road_kmh: kmh.into(), ..self }
    }

    /// The speed on a class of road with no further tags: 0 if it is closed, and `None` if there
    /// is no such class.
    pub fn kmh_on(&self, highway: &str) -> Option<f64> {
        let class = Highway::named(highway)?;
        Some(self.given_speed(class).unwrap_or(class.kmh(self.travel)))
    }

    /// The way of travel.
    pub fn travel(&self) -> Travel {
        self.travel
    }

    fn given_speed(&self, class: &Highway) -> Option<f64> {
        self.given_speeds.iter().find(|given| given.0 == class.name).map(|given| given.1)
    }

    /// The speed between a point and its road: by default, that of a driveway.
    pub(crate) fn off_road_kmh(&self) -> f64 {
        let service = Highway::named("service").expect("service roads are in the table");
        let given = self.off_road_kmh.or(self.given_speed(service)).filter(|&kmh| kmh > 0.0);
        given.unwrap_or(service.kmh(self.travel))
    }

    /// `None` for what is not a road, or is closed to this way of travel.
    pub(crate) fn usage(&self, tags: &Tags) -> Option<Usage> {
        let class = Highway::of(tags)?;
        let sides = [Side::Forward, Side::Backward].map(|side| self.side(class, tags, side));
        sides.iter().flatten().next()?;
        let is_last_resort = access::is_last_resort(tags, self.travel);
        let is_restricted = sides.map(|side| is_last_resort || side.is_some_and(|side| side.1));
        let has_frontage = class.has_frontage(tags);
        let duration =
            tags.get("duration").filter(|_| class.is_ferry() || tags.is("bridge", &["movable"]));
        Some(Usage {
            kmh: sides.map(|side| side.map_or(0.0, |side| side.0 as f32)),
            seconds: duration.and_then(quantity::seconds).map(|seconds| seconds as f32),
            fork_seconds: if self.travel.is_motorised() { FORK_SECONDS } else { 0.0 },
            traits: Traits { rank: class.rank, is_restricted, has_frontage },
        })
    }

    /// The speed in one direction, and whether that is closed to through traffic.
    fn side(&self, class: &Highway, tags: &Tags, side: Side) -> Option<(f64, bool)> {
        let who = Traveller::passing(self.travel, Some(side));
        let stated = access::stated(tags, who);
        let access =
            stated.map_or(Access::Open, |stated| stated.value).min(access::by_size(tags, who));
        let given = self.given_speed(class);
        if access == Access::Closed || given == Some(0.0) {
            return None;
        }
        let mut kmh = speed::of(who, class, tags, stated, given)?;
        if !oneway::allows(self.travel, class, tags, side) {
            let may_push = self.travel == Travel::Bike && oneway::allows_pushing(class, tags);
            kmh = may_push.then_some(kmh.min(highway::PUSHING_KMH))?;
        }
        Some((kmh, access == Access::Restricted))
    }

    /// `None` for a relation that restricts no turn of this traveller.
    pub(crate) fn turn_rule(&self, tags: &Tags) -> Option<TurnRule> {
        turn::rule(self.travel, tags)
    }

    pub(crate) fn passage(&self, tags: &Tags) -> Passage {
        barrier::passage(self.travel, tags)
    }
}
