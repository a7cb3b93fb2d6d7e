//! The plan as layers for a GIS, in the clients' own coordinate system.

mod catchments;
#[cfg(feature = "gis")]
mod geopackage;
mod placing;

use std::rc::Rc;

use fl_core::Leg;
use geo::{Geometry, LineString};

use super::{Answer, tables};
use crate::geometry::Crs;
use crate::records::with_own_columns;
use crate::sheet::Sheet;
use placing::Placing;

const LINES: [(&str, Leg); 4] = [
    ("lines", Leg::Outbound),
    ("shipments", Leg::Inbound),
    ("transfers", Leg::Transfer),
    ("direct", Leg::Direct),
];

/// A table with a shape for each row.
pub struct Layer<'a> {
    /// Its name and columns.
    pub sheet: Sheet<'a>,
    shape: Box<dyn Fn(usize) -> Option<Geometry> + 'a>,
}

impl<'a> Layer<'a> {
    fn new(sheet: Sheet<'a>, shape: impl Fn(usize) -> Option<Geometry> + 'a) -> Self {
        Self { sheet, shape: Box::new(shape) }
    }

    /// A row's shape as WKB.
    pub fn wkb(&self, row: usize) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        write_wkb(&(self.shape)(row)?, &mut bytes);
        Some(bytes)
    }
}

fn write_wkb(shape: &Geometry, bytes: &mut Vec<u8>) {
    let options = wkb::writer::WriteOptions::default();
    wkb::writer::write_geometry(bytes, shape, &options).expect("a flat shape fits in memory");
}

/// `catchments`, `lines` and any other flows, `clients` and `sites`, from the lowest to the topmost.
pub struct Layers<'a> {
    /// The layers.
    pub all: Vec<Layer<'a>>,
    crs: Option<Crs>,
}

impl Layers<'_> {
    /// Their coordinate system as an EPSG code or as WKT, if they have one.
    pub fn system(&self) -> Option<String> {
        let crs = self.crs.as_ref()?;
        crs.code().map(|code| format!("EPSG:{code}")).or_else(|| crs.wkt())
    }
}

impl<'a> Answer<'a> {
    /// The plan's layers, if the sites and clients have places.
    pub fn layers(&self) -> Option<Layers<'a>> {
        let (problem, placing) = (self.problem, Rc::new(Placing::new(self)?));
        let rows = self.client_rows();
        let mut all = vec![catchments::layer(problem, &rows, &placing)];
        let is_drawn = |&(_, leg): &(&str, Leg)| {
            problem.has_leg(leg)
                && (!leg.is_from_supplier() || problem.supplier_locations().is_some())
        };
        all.extend(
            LINES.into_iter().filter(is_drawn).map(|(name, leg)| self.lines(name, leg, &placing)),
        );

        let (sheet, places) = (self.sheet_of_clients(&rows, false), Rc::clone(&placing));
        all.push(Layer::new(sheet, move |row| places.client_shape(rows[row].client)));

        let sites = Vec::from_iter(self.sites().map(|row| row.site));
        let members = sites.iter().map(|&site| placing.sites_as_read[site]).collect();
        let own = self.input.map_or(&[][..], |input| &input.records().sites);
        let (sheet, crs) =
            (with_own_columns(tables::sites(*self), own, members), placing.crs.clone());
        all.push(Layer::new(sheet, move |row| placing.site_shape(sites[row])));
        Some(Layers { all, crs })
    }

    fn lines(&self, name: &str, leg: Leg, placing: &Rc<Placing<'a>>) -> Layer<'a> {
        let ends = Vec::from_iter(self.flows(leg).map(|row| (row.flow.from, row.flow.to)));
        let (placing, suppliers) = (Rc::clone(placing), self.problem.supplier_locations());
        Layer::new(tables::flows(*self, name, leg), move |row| {
            let (from, to) = ends[row];
            let from = match leg.is_from_supplier() {
                true => placing.off_the_map(suppliers?[from]),
                false => placing.site(from),
            }?;
            let to = if leg.is_to_client() { placing.client(to) } else { placing.site(to) }?;
            Some(LineString::new(vec![from, placing.beside(from, to)]).into())
        })
    }
}
