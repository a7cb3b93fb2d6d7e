//! Demands and load bounds as integers.

use crate::text::number;
use crate::{Error, Layer};

/// A quantity in whole units.
pub(super) type Amount = i64;

/// Stands for "no bound". It is above every load, and far from overflow.
pub(super) const UNBOUNDED: Amount = 1 << 62;

/// Below this many units in all, snapping every figure to its decimal moves no sum by a unit.
const DECIMAL_TOTAL: f64 = 1e14;

/// Binary scaling makes the total demand about two to this power.
const BINARY_TOTAL_BITS: i32 = 60;

/// Bounds with no short decimal form give way by this much, so that three thirds fit in one.
const GIVE: f64 = 1e-13;

/// The most that a bound may give way. A load can be off by twice this; the checker allows 1e-9.
const MOST_GIVE: f64 = 2e-10;

/// The least and the most that a site may serve.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bounds {
    pub(super) least: Amount,
    pub(super) most: Amount,
}

impl Bounds {
    /// Flows already keep a load from going negative, so no minimum is no bound at all.
    pub(super) const CLOSED: Self = Self { least: -UNBOUNDED, most: 0 };
}

/// Rounding only ever loosens a bound, so what is infeasible in units is infeasible as given.
#[derive(Debug)]
pub(super) struct Quantities {
    /// Units in one of the user's.
    pub(super) scale: f64,
    /// Whether bounds gave way in rounding, so that a tiny flow may be an artefact.
    pub(super) may_seep: bool,
    pub(super) demands: Vec<Amount>,
    /// Each site's bounds while it is open.
    pub(super) bounds: Vec<Bounds>,
}

impl Quantities {
    pub(super) fn new(layer: &Layer) -> Result<Self, Error> {
        let total = layer.total_demand();
        let decimal = decimal_scale(layer, total);
        let scale = decimal.unwrap_or_else(|| 2f64.powi(BINARY_TOTAL_BITS - total.log2() as i32));
        if !scale.is_finite() {
            return Err(Error::Range(format!("a total demand of {total:e} is too small")));
        }
        let in_units = |client| match layer.demand(client) {
            0.0 => 0,
            demand => nearest(demand * scale).max(1),
        };
        let demands: Vec<Amount> = (0..layer.client_count()).map(in_units).collect();
        let give = decimal.map_or_else(|| Give::new(layer, scale, &demands), |_| Give::NONE);
        let rounding = Rounding { layer, total, scale, give };
        let bounds = (0..layer.site_count()).map(|site| rounding.bounds(site));
        let bounds = bounds.collect::<Result<_, _>>()?;
        Ok(Self { scale, may_seep: decimal.is_none(), demands, bounds })
    }
}

fn nearest(value: f64) -> Amount {
    (value + 0.5) as Amount
}

/// Whether a load could come anywhere near `bound`.
fn is_in_play(bound: f64, total: f64) -> bool {
    bound <= 1.5 * total
}

/// The least power of ten that makes every figure whole, to within its last bits.
fn decimal_scale(layer: &Layer, total: f64) -> Option<f64> {
    let demands = (0..layer.client_count()).map(|client| layer.demand(client));
    let bounds = (0..layer.site_count())
        .flat_map(|site| [layer.min_load(site), layer.capacity(site)])
        .filter(|&bound| is_in_play(bound, total));
    let is_whole = |value: f64| (value - nearest(value) as f64).abs() <= value * 1e-15;
    let mut scale = 1.0;
    for figure in demands.chain(bounds) {
        while total * scale <= DECIMAL_TOTAL && !is_whole(figure * scale) {
            scale *= 10.0;
        }
    }
    (total * scale <= DECIMAL_TOTAL).then_some(scale)
}

/// How far a load in units can be from the true one.
#[derive(Debug, Clone, Copy)]
struct Give {
    relative: f64,
    /// In units, for the demands so small that their relative error is large.
    absolute: f64,
}

impl Give {
    const NONE: Self = Self { relative: 0.0, absolute: 0.0 };

    fn new(layer: &Layer, scale: f64, demands: &[Amount]) -> Self {
        let mut give = Self::NONE;
        for (client, &units) in demands.iter().enumerate().filter(|&(_, &units)| units > 0) {
            let error = (layer.demand(client) * scale - units as f64).abs();
            match error / units as f64 {
                relative if relative <= 1e-11 => give.relative = give.relative.max(relative),
                _ => give.absolute += error,
            }
        }
        Self { relative: give.relative + GIVE, ..give }
    }
}

struct Rounding<'a> {
    layer: &'a Layer,
    total: f64,
    scale: f64,
    give: Give,
}

impl Rounding<'_> {
    fn bounds(&self, site: usize) -> Result<Bounds, Error> {
        let least = match self.layer.min_load(site) {
            0.0 => -UNBOUNDED,
            least if is_in_play(least, self.total) => self.loosened(site, least, -1)?,
            _ => UNBOUNDED,
        };
        let most = match self.layer.capacity(site) {
            0.0 => 0,
            most if is_in_play(most, self.total) => self.loosened(site, most, 1)?,
            _ => UNBOUNDED,
        };
        Ok(Bounds { least, most })
    }

    fn loosened(&self, site: usize, bound: f64, direction: Amount) -> Result<Amount, Error> {
        let units = bound * self.scale;
        if self.give.relative == 0.0 {
            return Ok(nearest(units));
        }
        let give = units * self.give.relative + self.give.absolute + 2.0;
        if give > units * MOST_GIVE {
            return Err(Error::Range(format!(
                "the load limit {} of site {} is too small beside the total demand {}",
                number(bound),
                self.layer.site_id(site),
                number(self.total),
            )));
        }
        Ok(nearest(units) + direction * give as Amount)
    }
}
