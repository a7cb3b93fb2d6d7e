//! The layers of a GeoPackage, on their way to GeoDataFrames.

use std::borrow::Cow;

use fl_io::{Answer, Layer};
use pyo3::prelude::*;

use crate::sheets::{Cells, plain_columns};

#[derive(IntoPyObject)]
pub(crate) struct Layers {
    /// An EPSG code or WKT.
    crs: Option<String>,
    layers: Vec<Table>,
}

#[derive(IntoPyObject)]
struct Table {
    name: String,
    columns: Vec<(String, Cells)>,
    /// WKB, which a `Cow` hands over as `bytes`.
    shapes: Vec<Option<Cow<'static, [u8]>>>,
}

impl Layers {
    pub(crate) fn of(answer: &Answer) -> Option<Self> {
        let table = |layer: &Layer| Table {
            name: layer.sheet.name().into(),
            columns: plain_columns(&layer.sheet),
            shapes: (0..layer.sheet.row_count()).map(|row| Some(layer.wkb(row)?.into())).collect(),
        };
        let layers = answer.layers()?;
        Some(Self { crs: layers.system(), layers: layers.all.iter().map(table).collect() })
    }
}
