//! The shapes of a table that is read for them, as roads and zones are.

use super::table::Table;
use crate::Error;
use crate::error::quoted;
use crate::geometry::{Centroid, Crs, Shapes, well_known};

#[derive(Default)]
pub(crate) struct Outlines {
    pub(crate) shapes: Shapes,
    /// The system that the file names.
    pub(crate) crs: Option<Crs>,
    /// The column of WKT or WKB, if they come from one.
    pub(crate) column: Option<usize>,
}

impl Outlines {
    /// Those of a layer, which is left without them, or of a column of WKT or WKB.
    pub(crate) fn take(table: &mut Table) -> Result<Self, Error> {
        if let Some(layer) = &mut table.grid.geometry {
            let crs = layer.crs.clone().or_else(|| layer.implies_degrees.then(Crs::degrees));
            return Ok(Self { shapes: std::mem::take(&mut layer.shapes), crs, column: None });
        }
        let has_shapes = |&column: &usize| table.sample(column).any(well_known::is_geometry);
        let Some(column) = (0..table.headings.len()).find(has_shapes) else {
            return Ok(Self::default());
        };
        let mut shapes = Centroid::new(true);
        for (row, text) in table.texts(column).enumerate() {
            well_known::point_of_text(text, &mut shapes).map_err(|cause| {
                table.error(row, format_args!("{} is not WKT or WKB: {cause}", quoted(text)))
            })?;
        }
        let crs =
            table.sample(column).next().and_then(well_known::srid_of_text).map(Crs::from_code);
        Ok(Self { shapes: shapes.into_shapes(), crs, column: Some(column) })
    }
}

impl Table {
    /// The number of a row's shape. A shapefile keeps those of its deleted rows.
    pub(crate) fn shape_of(&self, row: usize) -> usize {
        if self.grid.geometry.is_some() { self.row_number(row) - 1 } else { row }
    }
}
