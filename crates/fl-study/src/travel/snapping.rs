//! Says how far points were moved to reach a road, and names those that reach none.

use std::borrow::Cow;
use std::path::Path;

use fl_core::Problem;
use fl_io::Note;
use fl_roads::{Miss, Network, Place};

use crate::error::Error;

const MOST_NAMED: usize = 30;
/// However far a point may go to a road, they do not all go this far.
const FARTHEST_KM: f64 = 100.0;

/// The sites, the clients or the suppliers.
pub(super) struct Side<'a> {
    noun: &'static str,
    problem: &'a Problem,
    id: fn(&Problem, usize) -> Cow<'_, str>,
    places: &'a [Place],
}

impl<'a> Side<'a> {
    pub(super) fn sites(problem: &'a Problem, places: &'a [Place]) -> Self {
        Self { noun: "site", problem, id: Problem::site_id, places }
    }

    pub(super) fn clients(problem: &'a Problem, places: &'a [Place]) -> Self {
        Self { noun: "client", problem, id: Problem::client_id, places }
    }

    pub(super) fn suppliers(problem: &'a Problem, places: &'a [Place]) -> Self {
        Self { noun: "supplier", problem, id: Problem::supplier_id, places }
    }

    fn name(&self, position: usize) -> String {
        format!("{:?}", (self.id)(self.problem, position))
    }

    /// As in `2 clients are {state}: "a", "b"`. The sizes of a site count once.
    fn warning(&self, positions: impl Iterator<Item = usize>, state: &str) -> Option<Note> {
        let mut names: Vec<String> = positions.map(|position| self.name(position)).collect();
        names.dedup();
        let (count, noun) = (names.len(), self.noun);
        let subject =
            if count == 1 { format!("1 {noun} is") } else { format!("{count} {noun}s are") };
        let mut list = names[..count.min(MOST_NAMED)].join(", ");
        if count > MOST_NAMED {
            list += &format!(" and {} more", count - MOST_NAMED);
        }
        (count > 0).then(|| Note::warning(format!("{subject} {state}: {list}")))
    }
}

/// How the points of a problem stand to the roads.
pub(super) struct Survey<'a> {
    /// The sites first, and then the clients.
    sides: &'a [Side<'a>],
    /// For each side, the positions that are on roads which do not lead to the rest and back.
    cut_off: Vec<Vec<usize>>,
    file: &'a Path,
    max_km: f64,
}

impl<'a> Survey<'a> {
    /// Fails where no point is in the file's area, which is then the wrong file.
    pub(super) fn new(
        network: &Network,
        sides: &'a [Side<'a>],
        file: &'a Path,
        max_km: f64,
    ) -> Result<Self, Error> {
        let is_outside = |place: &Place| match place.moved_km() {
            Ok(km) => km > FARTHEST_KM,
            Err(miss) => miss == Miss::Outside,
        };
        let mut everyone = sides.iter().flat_map(|side| side.places);
        if let Some(first) = sides[0].places.first().filter(|_| everyone.all(is_outside)) {
            let (file, name, at) = (file.display(), sides[0].name(0), first.point());
            return Err(Error::Usage(format!(
                "{file}: every point is outside these roads; the site {name} is at latitude {}, \
                 longitude {}. They may be of another region, or the two may be swapped",
                at.y, at.x
            )));
        }
        let all: Vec<Place> = sides.iter().flat_map(|side| side.places).copied().collect();
        let (among_all, mut first) = (network.cut_off(&all), 0);
        let of_side = |side: &Side| {
            let span = first..first + side.places.len();
            first = span.end;
            among_all.iter().filter(|&at| span.contains(at)).map(|at| at - span.start).collect()
        };
        Ok(Self { sides, cut_off: sides.iter().map(of_side).collect(), file, max_km })
    }

    /// The number of pairs of a site and a client that are sure to have a route.
    pub(super) fn connected_pairs(&self) -> usize {
        let connected = |side: usize| {
            let on_roads = self.sides[side].places.iter().filter(|place| place.moved_km().is_ok());
            on_roads.count() - self.cut_off[side].len()
        };
        connected(0) * connected(1)
    }

    pub(super) fn notes(&self) -> Vec<Note> {
        let outside = format!("outside {}, and so out of reach", self.file.display());
        let too_far = format!(
            "over {} from any usable road (--max-snap), and so out of reach",
            length(self.max_km)
        );
        let cut_off = "on roads that are cut off from the rest, as on an island, or behind a \
                       barrier or a one-way street";
        let mut notes = Vec::from_iter(self.distance_moved());
        for (side, positions) in self.sides.iter().zip(&self.cut_off) {
            for (miss, state) in [(Miss::Outside, &outside), (Miss::TooFar, &too_far)] {
                let is_missed = |&at: &usize| side.places[at].moved_km() == Err(miss);
                notes.extend(side.warning((0..side.places.len()).filter(is_missed), state));
            }
            notes.extend(side.warning(positions.iter().copied(), cut_off));
        }
        notes
    }

    fn distance_moved(&self) -> Option<Note> {
        let mut moves: Vec<(f64, &Side, usize)> = Vec::new();
        for side in self.sides {
            let places = side.places.iter().enumerate();
            moves.extend(places.filter_map(|(at, place)| Some((place.moved_km().ok()?, side, at))));
        }
        let &(most, side, position) = moves.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let middle = moves.len() / 2;
        let median = moves.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0)).1.0;
        Some(Note::remark(format!(
            "points were moved to the nearest road by {} at the median, and by at most {} \
             (the {} {}); that leg is part of each trip",
            length(median),
            length(most),
            side.noun,
            side.name(position)
        )))
    }
}

fn length(km: f64) -> String {
    let metres = (1000.0 * km).round();
    if metres < 1000.0 { format!("{metres} m") } else { format!("{} km", metres / 1000.0) }
}
