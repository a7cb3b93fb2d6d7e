//! The suppliers on the map, and what they ship.

use std::borrow::Cow;

use fl_core::{Point, Problem, Snapshot, Source};
use serde::Serialize;

use super::frame::Frame;

#[derive(Serialize)]
pub(super) struct Supply<'a> {
    id: Vec<Cow<'a, str>>,
    x: Vec<f64>,
    y: Vec<f64>,
    #[serde(flatten)]
    pub(super) shipped: Shipped,
}

#[derive(Default, Serialize)]
pub(super) struct Shipped {
    /// `(supplier, site, amount)`.
    shipments: Vec<(usize, usize, f64)>,
    /// By supplier: all that it ships, and what of that goes straight to clients.
    load: Vec<f64>,
    direct: Vec<f64>,
}

impl Shipped {
    fn of(flows: &Snapshot) -> Self {
        let mut direct = vec![0.0; flows.supplier_loads.len()];
        for trip in &flows.trips {
            if let Source::Supplier(supplier) = trip.source {
                direct[supplier] += flows.amount(trip);
            }
        }
        let shipments = flows.shipments.iter().map(|sent| (sent.supplier, sent.site, sent.amount));
        Self { shipments: shipments.collect(), load: flows.supplier_loads.clone(), direct }
    }
}

impl<'a> Supply<'a> {
    /// `None` without suppliers that have coordinates.
    pub(super) fn new(
        problem: &'a Problem,
        flows: Option<&Snapshot>,
        frame: &Frame,
    ) -> Option<Self> {
        let points = problem.supplier_locations().filter(|points| !points.is_empty())?;
        let (x, y) = points.iter().map(|&at| frame.place(at)).map(|Point { x, y }| (x, y)).unzip();
        Some(Self {
            id: (0..points.len()).map(|supplier| problem.supplier_id(supplier)).collect(),
            x,
            y,
            shipped: flows.map(Shipped::of).unwrap_or_default(),
        })
    }
}
