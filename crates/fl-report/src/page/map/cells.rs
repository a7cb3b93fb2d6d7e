//! The cells of a population grid, which the map draws in place of dots.

use fl_core::Point;
use serde::Serialize;

use super::frame::Frame;

/// A cell's centre is given to this many parts of its side.
const PARTS: f64 = 20.0;

/// The cells that the clients stand for, in the terms of the problem's locations.
#[derive(Debug, Clone)]
pub struct Grid {
    /// One for each client.
    pub centres: Vec<Point>,
    /// The width and the height of each.
    pub size: [f64; 2],
    /// Where they are that wide, if they keep their width on the ground and not in degrees.
    pub latitude: Option<f64>,
}

#[derive(Serialize)]
pub(super) struct Cells {
    size: [f64; 2],
    latitude: Option<f64>,
    /// How many times wider to draw a sample, so that it leaves no holes.
    spread: f64,
    /// From each client to the centre of its cell, in `parts` of the size. Empty if they are all 0.
    east: Vec<i8>,
    north: Vec<i8>,
    parts: f64,
}

impl Cells {
    pub(super) fn new(grid: &Grid, frame: &Frame, shown: &[usize]) -> Self {
        let steps = |axis: usize| {
            let step = |&client: &usize| {
                let (centre, own) = (grid.centres[client], frame.locations.clients[client]);
                let apart = [centre.x - own.x, centre.y - own.y][axis];
                (PARTS * apart / grid.size[axis]).round().clamp(-PARTS, PARTS) as i8
            };
            let steps = Vec::from_iter(shown.iter().map(step));
            if steps.iter().all(|&step| step == 0) { Vec::new() } else { steps }
        };
        let thinning = grid.centres.len() as f64 / shown.len() as f64;
        let spread = if thinning > 1.0 { 1.0 + thinning.sqrt() } else { 1.0 };
        let Grid { size, latitude, .. } = *grid;
        Self { size, latitude, spread, east: steps(0), north: steps(1), parts: PARTS }
    }
}
