//! A table of speeds by class of road.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::columns::role::{HIGHWAY, KMH};
use crate::columns::{Columns, Figures, Named, Role, Table, Words, header_of_list};
use crate::error::{listed, quoted};
use crate::formats::{self, Sources};
use crate::{DecimalMark, Error, Note};

const ROLES: [Role; 2] = [HIGHWAY, KMH];

/// Speeds as a table gives them. Whether its classes of road exist is for the router to say.
#[derive(Debug, Clone, PartialEq)]
pub struct Speeds {
    rows: Vec<(String, String, f64)>,
    files: Vec<PathBuf>,
    notes: Vec<Note>,
}

impl Speeds {
    /// Each row's place in the file, its class of road, and its speed in km/h.
    pub fn rows(&self) -> impl Iterator<Item = (&str, &str, f64)> {
        self.rows.iter().map(|(place, highway, kmh)| (place.as_str(), highway.as_str(), *kmh))
    }

    /// The files that were read.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Which column was read as what, and warnings.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

pub(crate) fn read(
    path: &Path,
    sources: &Sources,
    mark: Option<DecimalMark>,
) -> Result<Speeds, Error> {
    let mut notes = Vec::new();
    let (contents, files) = sources.load(path, &mut notes)?;
    let grid = formats::into_grid(contents)?;
    let header = header_of_list(&grid, |text| Words::new(text).is_any_of(&ROLES));
    let header = header.ok_or_else(|| grid.error("there is no header; add highway,kmh"))?;
    let table = Table::new(grid, header, |_| false, &mut notes)?;
    let mut columns = Columns::new(&table, &Named::none())?;
    columns.recognise(&ROLES)?;
    let Some((class, speed)) = columns.get(&HIGHWAY).zip(columns.get(&KMH)) else {
        let found = listed(&table.headings, 20);
        return Err(table
            .grid
            .error(format_args!("there are no columns highway and kmh among {found}")));
    };
    notes.push(columns.describe(&format!("{} speeds", table.len())));

    let figures = Figures { table: &table, witnesses: vec![(speed, KMH.kind)], mark };
    let mut rows: Vec<(String, String, f64)> = Vec::new();
    let mut seen = HashSet::new();
    for (row, kmh) in figures.read(speed, KMH.kind, &mut notes)?.into_iter().enumerate() {
        let given = table.cell(row, class).text;
        let highway = given.to_lowercase().replace([' ', '-'], "_");
        if kmh.is_nan() {
            return Err(table.error(row, format_args!("{} has no speed", quoted(given))));
        }
        if !seen.insert(highway.clone()) {
            return Err(table.error(row, format_args!("{} is given twice", quoted(given))));
        }
        rows.push((table.place(row), highway, kmh));
    }
    Ok(Speeds { rows, files, notes })
}
