//! Coastlines, lakes and borders from Natural Earth: the world in outline, and the plan's
//! surroundings in as much detail as fits.
//!
//! `cargo xtask basemap` makes the asset. It holds three layers: land, lakes and borders. A layer
//! is a count of lines, and a line a count of points and then their steps east and north, in
//! 500ths of a degree. Every number is a zigzag varint, as in Protocol Buffers.

use std::sync::LazyLock;

use fl_core::Point;
use serde::Serialize;

use super::frame::Area;
use super::lines::Lines;

const ASSET: &[u8] = include_bytes!("../../../assets/natural-earth.bin");
const DEGREES_PER_UNIT: f64 = 0.002;
const WORLD_TOLERANCE: f64 = 0.3;
const MOST_DETAIL_BYTES: usize = 100_000;

type Line = Vec<Point>;

static EARTH: LazyLock<Layers<Vec<Line>>> = LazyLock::new(|| {
    let numbers = &mut numbers(ASSET);
    Layers { land: read_layer(numbers), lakes: read_layer(numbers), borders: read_layer(numbers) }
});

#[derive(Serialize)]
pub(super) struct Basemap {
    world: Layers<Lines>,
    /// What `detail` covers.
    area: Area,
    detail: Layers<Lines>,
}

#[derive(Serialize)]
struct Layers<T> {
    land: T,
    lakes: T,
    borders: T,
}

impl Basemap {
    pub(super) fn around(plan: Area) -> Self {
        // Enough for a tall country on a wide screen, and to zoom out from a town to its coast.
        let area = plan.widened((0.7 * plan.extent()).clamp(1.0, 40.0));
        let nearby = EARTH.within(area);
        let finest = DEGREES_PER_UNIT.max(plan.extent() / 4000.0);
        let tolerances = std::iter::successors(Some(finest), |tolerance| Some(1.3 * tolerance));
        let mut attempts = tolerances.map(|tolerance| nearby.packed(tolerance));
        let detail = attempts.find(|layers| layers.bytes() <= MOST_DETAIL_BYTES);
        let detail = detail.expect("the tolerances have no end");
        Self { world: EARTH.packed(WORLD_TOLERANCE), area, detail }
    }
}

impl Layers<Lines> {
    fn bytes(&self) -> usize {
        self.land.bytes() + self.lakes.bytes() + self.borders.bytes()
    }
}

impl Layers<Vec<Line>> {
    fn packed(&self, tolerance: f64) -> Layers<Lines> {
        let pack = |layer: &[Line], add: fn(&mut Lines, &[Point])| {
            let mut lines = Lines::new(tolerance);
            layer.iter().for_each(|line| add(&mut lines, line));
            lines
        };
        Layers {
            land: pack(&self.land, Lines::add_ring),
            lakes: pack(&self.lakes, Lines::add_ring),
            borders: pack(&self.borders, Lines::add),
        }
    }

    fn within(&self, area: Area) -> Self {
        // The cut edges lie outside the area, where the script does not draw them as coasts.
        let area = area.widened(0.05 * area.extent());
        let rings = |layer| copies_near(layer, area).map(|ring| clipped(ring, area)).collect();
        let pieces = |line: Line| {
            let pieces = line.chunk_by(|&a, &b| area.contains(a) || area.contains(b));
            pieces.filter(|piece| piece.len() > 1).map(<[Point]>::to_vec).collect::<Vec<_>>()
        };
        let borders = copies_near(&self.borders, area).flat_map(pieces).collect();
        Self { land: rings(&self.land), lakes: rings(&self.lakes), borders }
    }
}

/// The lines that may enter `area`, moved by whole turns of the globe to where it is.
fn copies_near(layer: &[Line], area: Area) -> impl Iterator<Item = Line> {
    layer.iter().flat_map(move |line| {
        let own = Area::around(line.iter().copied());
        let reaches = move |&shift: &f64| {
            area.overlaps(&Area { west: own.west + shift, east: own.east + shift, ..own })
        };
        let shifts = [-720.0, -360.0, 0.0, 360.0, 720.0].into_iter().filter(reaches);
        shifts.map(|shift| line.iter().map(|at| Point::new(at.x + shift, at.y)).collect())
    })
}

/// Sutherland and Hodgman's clipping of a ring to each side of the area in turn.
fn clipped(mut ring: Line, area: Area) -> Line {
    let depths: [&dyn Fn(Point) -> f64; 4] =
        [&|at| at.x - area.west, &|at| area.east - at.x, &|at| at.y - area.south, &|at| {
            area.north - at.y
        }];
    for depth in depths {
        let mut inside = Vec::new();
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            inside.extend((depth(from) >= 0.0).then_some(from));
            if (depth(from) >= 0.0) != (depth(to) >= 0.0) {
                let share = depth(from) / (depth(from) - depth(to));
                inside.push(Point::new(
                    from.x + share * (to.x - from.x),
                    from.y + share * (to.y - from.y),
                ));
            }
        }
        ring = inside;
    }
    ring.extend(ring.first().copied());
    ring
}

fn numbers(bytes: &[u8]) -> impl Iterator<Item = i64> {
    bytes.split_inclusive(|byte| byte & 0x80 == 0).map(|bytes| {
        let zigzag = bytes.iter().rfold(0, |number, byte| number << 7 | i64::from(byte & 0x7f));
        (zigzag >> 1) ^ -(zigzag & 1)
    })
}

fn read_layer(numbers: &mut impl Iterator<Item = i64>) -> Vec<Line> {
    let mut next = || numbers.next().expect("the asset is whole");
    let mut layer = vec![Vec::new(); next() as usize];
    for line in &mut layer {
        let (mut x, mut y) = (0, 0);
        for _ in 0..next() {
            (x, y) = (x + next(), y + next());
            line.push(Point::new(x as f64 * DEGREES_PER_UNIT, y as f64 * DEGREES_PER_UNIT));
        }
    }
    layer
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether a ray northwards from the point crosses the coast an odd number of times.
    fn is_on_land(latitude: f64, longitude: f64) -> bool {
        let area = Area::around([Point::new(longitude, latitude)]).widened(2.0);
        let rings = EARTH.within(area).land;
        let crosses = |ends: &&[Point]| {
            let (a, b) = (ends[0], ends[1]);
            (a.x < longitude) != (b.x < longitude)
                && a.y + (longitude - a.x) / (b.x - a.x) * (b.y - a.y) > latitude
        };
        rings.iter().flat_map(|ring| ring.windows(2)).filter(crosses).count() % 2 == 1
    }

    #[test]
    fn land_and_sea_are_where_they_are_even_across_the_antimeridian() {
        let (madrid, malta, chukotka, antarctica) =
            ((40.4, -3.7), (35.9, 14.43), (67.0, 183.0), (-87.0, 30.0));
        for (latitude, longitude) in [madrid, malta, chukotka, (67.0, -177.0), antarctica] {
            assert!(is_on_land(latitude, longitude), "{latitude}, {longitude}");
        }
        for (latitude, longitude) in [(44.0, -4.0), (35.6, 14.4), (62.0, 183.0), (-60.0, 30.0)] {
            assert!(!is_on_land(latitude, longitude), "{latitude}, {longitude}");
        }
    }
}
