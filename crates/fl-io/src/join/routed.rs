//! Holds the points in a router's answer against those of the sites and the clients.

use fl_core::{Metric, Point};

use super::direction::Lists;
use super::list::List;
use super::pairs::Pairs;
use super::places::Space;
use crate::Error;
use crate::error::quoted;

/// A router moves each point onto a road, seldom by more than this many kilometres.
const SNAP: f64 = 1.0;

/// The longitudes and latitudes of a list, if it has one for each of the router's `places`.
fn degrees(list: Option<&List>, places: &[Point], space: &Space) -> Option<Vec<Point>> {
    let list = list.filter(|list| list.len() == places.len() && list.first_gap().is_none())?;
    let ([points], are_degrees) = space.drawn([list.points.as_deref()?]);
    are_degrees.then_some(points)
}

fn km(one: Point, other: Point) -> f64 {
    Metric::GreatCircle.distance(one, other)
}

/// The edge of the sites, if the points fit far better one way round.
pub(super) fn direction(pairs: &Pairs, lists: Lists, space: &Space) -> Option<usize> {
    let misfit = |serving: usize| {
        let of_side = |side: usize| {
            let places = pairs.places[serving ^ side];
            let points = degrees(lists[side], places, space)?;
            Some(points.iter().zip(places).map(|(&one, &other)| km(one, other)).sum::<f64>())
        };
        (0..2).filter_map(of_side).reduce(|one, other| one + other)
    };
    let (straight, turned) = misfit(0).zip(misfit(1))?;
    (2.0 * straight.min(turned) < straight.max(turned)).then_some(usize::from(turned < straight))
}

/// The matrix is read by position, which is wrong if a table has been sorted since it was made.
pub(super) fn refuse_other_order(
    pairs: &Pairs,
    serving: usize,
    lists: Lists,
    space: &Space,
) -> Result<(), Error> {
    const MOST_TRIED: usize = 20;
    for (side, list) in lists.into_iter().enumerate() {
        let places = pairs.places[serving ^ side];
        let Some((list, points)) = list.zip(degrees(list, places, space)) else { continue };
        let far = (0..points.len()).filter(|&at| km(points[at], places[at]) > SNAP);
        let mut strays = far.take(MOST_TRIED).filter_map(|at| {
            let apart = km(points[at], places[at]);
            Some((at, points.iter().position(|&other| 10.0 * km(other, places[at]) < apart)?))
        });
        // One alone may have been moved a long way to its road.
        if let Some((at, other)) = strays.next().filter(|_| strays.next().is_some()) {
            let (noun, [own, other]) =
                (list.side.noun(), [at, other].map(|it| quoted(&list.ids[it])));
            return Err(Error::at(
                pairs.name,
                format!(
                    "the router's point for the {noun} {own} is at {other}; put the {noun}s in the \
                     router's order, or give --costs-by-position if they are"
                ),
            ));
        }
    }
    Ok(())
}
