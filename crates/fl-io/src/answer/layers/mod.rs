//! The plan as layers for a GIS, in the clients' own coordinate system.

mod catchments;
#[cfg(feature = "gis")]
mod geopackage;
mod placing;

use std::borrow::Cow;
use std::rc::Rc;

use fl_core::Problem;
use foldhash::HashMap;
use geo::{Geometry, LineString};

use super::Answer;
use crate::geometry::Crs;
use crate::records::with_own_columns;
use crate::sheet::{Entry, Sheet};
use placing::Placing;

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

/// `catchments`, `lines`, `clients` and `sites`, from the lowest to the topmost.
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
        let mut sheets = self.sheets();
        let mut take = |name| Some(sheets.remove(sheets.iter().position(|it| it.name() == name)?));
        let (sites, trips) = (take("sites")?, take("assignments")?.renamed("lines"));
        let rows = self.client_rows();
        let catchments = catchments::layer(problem, &rows, &placing);

        let ids = (0..problem.client_count()).map(|client| (problem.client_id(client), client));
        let clients_by_id = HashMap::from_iter(ids);
        let client_of = |row| clients_by_id.get(&text(&trips, "client", row)?).copied();
        let ends = sites_of(problem, &trips, "site").into_iter().enumerate();
        let ends = Vec::from_iter(ends.map(|(row, site)| site.zip(client_of(row))));
        let places = Rc::clone(&placing);
        let lines = Layer::new(trips, move |row| {
            let (site, client) = ends[row]?;
            let from = places.site(site)?;
            Some(LineString::new(vec![from, places.beside(from, places.client(client)?)]).into())
        });

        let (sheet, places) = (self.sheet_of_clients(&rows, false), Rc::clone(&placing));
        let clients = Layer::new(sheet, move |row| places.client_shape(rows[row].client));

        let positions = sites_of(problem, &sites, "id");
        let members = positions.iter().map(|&site| placing.sites_as_read[site?]).collect();
        let tables = self.input.map_or(&[][..], |input| &input.records().sites);
        let (sheet, crs) = (with_own_columns(sites, tables, members), placing.crs.clone());
        let sites = Layer::new(sheet, move |row| placing.site_shape(positions[row]?));
        Some(Layers { all: vec![catchments, lines, clients, sites], crs })
    }
}

fn text<'a>(sheet: &Sheet<'a>, heading: &str, row: usize) -> Option<Cow<'a, str>> {
    let column = sheet.headings().iter().position(|own| own == heading)?;
    if let Entry::Text(text) = sheet.entry(row, column) { Some(text) } else { None }
}

/// The site that each row names under `heading`, in the size that it names.
fn sites_of(problem: &Problem, sheet: &Sheet, heading: &str) -> Vec<Option<usize>> {
    let key = |site| (problem.site_id(site), problem.size(site).map(Cow::from));
    let known = HashMap::from_iter((0..problem.site_count()).map(|site| (key(site), site)));
    let site = |row| known.get(&(text(sheet, heading, row)?, text(sheet, "size", row))).copied();
    (0..sheet.row_count()).map(site).collect()
}
