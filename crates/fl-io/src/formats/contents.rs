//! What a source of cells turns out to hold.

use std::sync::Arc;

use fl_core::Point;
use fl_core::ndarray::Array2;

use super::grid::Grid;
use crate::{Error, Unit};

/// Reads the file that has the same name and this extension, if there is one.
pub(super) type Beside<'a> = &'a mut dyn FnMut(&str) -> Result<Option<Vec<u8>>, Error>;

pub(crate) enum Contents {
    Grid(Box<Grid>),
    /// GeoJSON, a router's table or a plan: which is for the caller to say.
    Json {
        name: String,
        text: String,
    },
    Matrix(Matrix),
}

impl From<Grid> for Contents {
    fn from(grid: Grid) -> Self {
        Self::Grid(Box::new(grid))
    }
}

/// Numbers with no ids. NaN and infinity mark a pair that is not allowed.
pub(crate) struct Matrix {
    pub(crate) name: String,
    pub(crate) values: Arc<Array2<f64>>,
    pub(crate) unit: Option<Unit>,
    /// The longitudes and latitudes of the rows and of the columns, if they are given.
    pub(crate) places: [Vec<Point>; 2],
    /// Whether the rows are meant to be the sites, and not just likely to be.
    pub(crate) is_directed: bool,
}
