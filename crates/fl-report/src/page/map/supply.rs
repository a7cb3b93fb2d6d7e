//! The suppliers on the map, and what they ship.

use std::borrow::Cow;

use fl_core::{Plan, Point, Problem};
use serde::Serialize;

use super::frame::Frame;

#[derive(Serialize)]
pub(super) struct Supply<'a> {
    id: Vec<Cow<'a, str>>,
    x: Vec<f64>,
    y: Vec<f64>,
    /// `(supplier, site, amount)`.
    shipments: Vec<(usize, usize, f64)>,
}

impl<'a> Supply<'a> {
    /// `None` without suppliers that have coordinates.
    pub(super) fn new(problem: &'a Problem, plan: Option<&Plan>, frame: &Frame) -> Option<Self> {
        let points = problem.supplier_locations().filter(|points| !points.is_empty())?;
        let (x, y) = points.iter().map(|&at| frame.place(at)).map(|Point { x, y }| (x, y)).unzip();
        let shipments = plan.into_iter().flat_map(Plan::shipments);
        Some(Self {
            id: (0..points.len()).map(|supplier| problem.supplier_id(supplier)).collect(),
            x,
            y,
            shipments: shipments.map(|sent| (sent.supplier, sent.site, sent.amount)).collect(),
        })
    }
}
