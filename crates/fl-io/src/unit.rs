//! Units, and the one place where a figure is converted from one to another.

use std::fmt;
use std::str::FromStr;

use fl_core::{DistanceUnit, Metric};

use Dimension::{Area, Energy, Length, Mass, Money, Own, Power, Time, Volume};

/// What a unit measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dimension {
    Length,
    Time,
    Mass,
    Volume,
    Area,
    Energy,
    Power,
    Money,
    /// A unit of no fixed size, such as a pallet, which converts to no other.
    Own,
}

/// Each unit's spellings, with its symbol first, and its size in metres, seconds, kilograms, litres,
/// square metres, kilowatt-hours or kilowatts.
const UNITS: [(&str, Dimension, f64); 33] = [
    ("m meter meters metre metres metros 米 メートル 미터", Length, 1.0),
    (
        "km kms kilometer kilometers kilometre kilometres kilómetros quilômetros 公里 千米 キロメートル 킬로미터",
        Length,
        1000.0,
    ),
    ("ft foot feet", Length, 0.3048),
    ("yd yard yards", Length, 0.9144),
    ("mi mile miles", Length, 1609.344),
    ("nmi", Length, 1852.0),
    ("ms millisecond milliseconds", Time, 0.001),
    ("s sec secs second seconds sekunden secondes segundos secondi 秒 초", Time, 1.0),
    ("min mins minute minutes minuten minutos minuti 分 分钟 分鐘 분", Time, 60.0),
    ("h hr hrs hour hours stunden heures horas 小时 小時", Time, 3600.0),
    ("days day", Time, 86_400.0),
    ("g gram grams", Mass, 0.001),
    ("kg kgs kilo kilos kilogram kilograms 公斤 千克", Mass, 1.0),
    ("t tonne tonnes mt tonnen toneladas tonnellate 吨 噸 トン 톤", Mass, 1000.0),
    ("tons ton", Mass, 1000.0),
    ("kt kilotonnes", Mass, 1e6),
    ("lb lbs pounds", Mass, 0.453_592_37),
    ("l litre litres liter liters litros", Volume, 1.0),
    ("hl hectolitres hectoliters", Volume, 100.0),
    ("m3 cbm kl 立方米", Volume, 1000.0),
    ("ft3 cuft cft", Volume, 28.316_846_592),
    ("m2 sqm 平方米", Area, 1.0),
    ("ft2 sqft", Area, 0.092_903_04),
    ("kwh", Energy, 1.0),
    ("mwh", Energy, 1e3),
    ("gwh", Energy, 1e6),
    ("kw", Power, 1.0),
    ("mw", Power, 1e3),
    // An American gallon is five sixths of a British one.
    ("gallons gallon gal", Own, 1.0),
    ("pallets pallet paletten palettes palets", Own, 1.0),
    ("cases case cartons carton boxes box", Own, 1.0),
    ("teu teus", Own, 1.0),
    ("money", Money, 1.0),
];

/// What a figure is counted in, such as `km`, `min`, `kg` or `pallets`.
///
/// ```
/// use fl_io::Unit;
///
/// let (hours, km): (Unit, Unit) = ("h".parse()?, "km".parse()?);
/// assert_eq!(Unit::MINUTE.convert(15.0, hours), Some(0.25));
/// assert_eq!(Unit::MINUTE.convert(15.0, km), None);
/// # Ok::<(), &str>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    symbol: &'static str,
    pub(crate) dimension: Dimension,
    pub(crate) size: f64,
}

// No size is NaN.
impl Eq for Unit {}

impl Unit {
    /// The unit in which durations are read.
    pub const MINUTE: Self = Self { symbol: "min", dimension: Time, size: 60.0 };
    pub(crate) const SECOND: Self = Self { symbol: "s", dimension: Time, size: 1.0 };
    pub(crate) const HOUR: Self = Self { symbol: "h", dimension: Time, size: 3600.0 };
    pub(crate) const METRE: Self = Self { symbol: "m", dimension: Length, size: 1.0 };

    fn all() -> impl Iterator<Item = (&'static str, Self)> {
        UNITS.into_iter().map(|(spellings, dimension, size)| {
            let symbol = spellings.split_once(' ').map_or(spellings, |(first, _)| first);
            (spellings, Self { symbol, dimension, size })
        })
    }

    /// The unit that a word in lower case names.
    pub(crate) fn named(word: &str) -> Option<Self> {
        let is_named = |spellings: &str| spellings.split(' ').any(|spelling| spelling == word);
        Self::all().find(|(spellings, _)| is_named(spellings)).map(|(_, unit)| unit)
    }

    /// The unit of a problem's distances.
    pub fn of_distances(unit: DistanceUnit) -> Option<Self> {
        let (dimension, size) = match unit {
            DistanceUnit::Metres(metres) => (Length, metres),
            DistanceUnit::Seconds(seconds) => (Time, seconds),
            _ => return None,
        };
        let mut all = Self::all().map(|(_, unit)| unit);
        let known = all.find(|unit| (unit.dimension, unit.size) == (dimension, size));
        Some(known.unwrap_or(Self { symbol: "the unit of x and y", dimension, size }))
    }

    /// The unit of straight lines by `metric`, which a coordinate system may have `given`.
    pub(crate) fn of_lines(metric: Metric, given: Option<DistanceUnit>) -> Option<Self> {
        let on_globe = (metric == Metric::GreatCircle).then_some(DistanceUnit::KILOMETRE);
        Self::of_distances(given.or(on_globe)?)
    }

    /// The same as a problem has it, if it is a length or a time.
    pub fn for_distances(self) -> Option<DistanceUnit> {
        match self.dimension {
            Length => Some(DistanceUnit::Metres(self.size)),
            Time => Some(DistanceUnit::Seconds(self.size)),
            _ => None,
        }
    }

    pub(crate) fn is_distance(self) -> bool {
        self.for_distances().is_some()
    }

    /// Whether a figure in this unit can be given in `other`.
    pub(crate) fn converts_to(self, other: Self) -> bool {
        // Beside pounds, a ton may be short, long or metric.
        let is_vague = matches!([self.symbol, other.symbol], ["tons", "lb"] | ["lb", "tons"]);
        self == other || (self.dimension == other.dimension && self.dimension != Own && !is_vague)
    }

    /// A `figure` in this unit, as it is in the unit `to`. `None` if they are of different kinds.
    pub fn convert(self, figure: f64, to: Self) -> Option<f64> {
        self.converts_to(to).then(|| scaled(figure, self.size, to.size))
    }
}

/// `figure × times / over`. Plain arithmetic makes 0.57 km a hair under 570 m, which would put a
/// pair that lies exactly at a limit beyond it.
pub(crate) fn scaled(figure: f64, times: f64, over: f64) -> f64 {
    if times == over {
        return figure;
    }
    let plain = figure * times / over;
    let shift = 10f64.powf((11.0 - plain.abs().log10().floor()).clamp(0.0, 22.0));
    let short = (plain * shift).round() / shift;
    if (short - plain).abs() <= 2.0 * f64::EPSILON * plain.abs() { short } else { plain }
}

impl FromStr for Unit {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::named(&text.trim().to_lowercase())
            .ok_or("expected a unit, such as m, km, ft, mi, s, min or h")
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.symbol)
    }
}
