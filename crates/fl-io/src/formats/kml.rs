//! KML as a table: a row per placemark, with its point, its name and its extended data.

use std::collections::{BTreeMap, HashMap};

use fl_core::Point;

use super::choice;
use super::grid::{Geometry, Grid, Origin};
use super::rows::{Cell, Rows, trimmed};
use super::xml::{self, Node};
use crate::Error;
use crate::error::{argument, quoted};
use crate::geometry::Centroid;

const OWN_HEADINGS: [&str; 3] = ["geometry", "geometry", "name"];
const NAME: usize = 2;

/// In place of a folder's name.
const ALL: &str = "*";

struct Placemark {
    /// The name of the innermost folder that it is in.
    folder: String,
    point: Point,
    cells: BTreeMap<usize, String>,
}

/// What has been read so far.
struct Document {
    headings: Vec<String>,
    columns: HashMap<String, usize>,
    /// The columns that a schema declares to be numbers.
    numeric: Vec<String>,
    placemarks: Vec<Placemark>,
    /// The names of the elements that are open, and of the folders among them.
    path: Vec<String>,
    folders: Vec<String>,
    /// The open placemark's cells, and the column of its open datum.
    cells: BTreeMap<usize, String>,
    column: usize,
    centroid: Centroid,
}

/// The placemarks of the folder that is `wanted`, or else of the only one that has any.
pub(super) fn read(name: &str, text: &str, wanted: Option<&str>) -> Result<Grid, Error> {
    let mut document = Document {
        headings: OWN_HEADINGS.map(String::from).into(),
        columns: HashMap::new(),
        numeric: Vec::new(),
        placemarks: Vec::new(),
        path: Vec::new(),
        folders: Vec::new(),
        cells: BTreeMap::new(),
        column: 0,
        centroid: Centroid::new(false),
    };
    xml::walk(name, text, |node| {
        document.take(node).map_err(|cause| {
            Error::at(format_args!("{name}, feature {}", document.placemarks.len() + 1), cause)
        })
    })?;
    let Document { headings, numeric, placemarks, centroid, .. } = document;
    let mut folders: Vec<&String> = placemarks.iter().map(|placemark| &placemark.folder).collect();
    folders.sort_unstable();
    folders.dedup();
    let folders: Vec<String> = folders.into_iter().cloned().collect();
    let folder = match wanted {
        Some(ALL) => None,
        None if folders.len() > 1 => {
            let error = choice::several(name, "folder", &folders, &folders[0]);
            return Err(
                error.and(format_args!(", or all, as in {}", argument(&format!("{name}#{ALL}"))))
            );
        }
        _ if folders.is_empty() => return Err(Error::at(name, "there is no placemark in it")),
        _ => Some(choice::choose(name, "folder", &folders, wanted)?),
    };
    let is_numeric: Vec<bool> = headings.iter().map(|heading| numeric.contains(heading)).collect();
    let mut rows = Rows::new(name);
    for (number, placemark) in (1..).zip(&placemarks) {
        if folder.is_none_or(|folder| *folder == placemark.folder) {
            rows.push_number(0, placemark.point.x)?;
            rows.push_number(1, placemark.point.y)?;
            for (&column, text) in &placemark.cells {
                rows.push(column, Cell { text, is_number: is_numeric[column] })?;
            }
            rows.end_row(number, 0)?;
        }
    }
    let (mut grid, has_shapes) =
        (Grid::of_rows(rows, Origin::Features), centroid.has_seen_shapes());
    grid.headings = Some(headings);
    grid.geometry = Some(Geometry {
        columns: [0, 1],
        crs: None,
        implies_degrees: true,
        has_shapes,
        shapes: centroid.into_shapes(),
    });
    Ok(grid)
}

impl Document {
    /// The name of the element this many levels up from the innermost.
    fn above(&self, levels: usize) -> &str {
        self.path.iter().rev().nth(levels).map_or("", String::as_str)
    }

    fn take(&mut self, node: Node) -> Result<(), String> {
        match node {
            Node::Open(element, tag) => {
                let name =
                    || tag.get("name").map(|name| trimmed(&name).to_owned()).unwrap_or_default();
                match element {
                    "Folder" | "Document" => self.folders.push("untitled".into()),
                    "Data" | "SimpleData" => {
                        self.column = *self.columns.entry(name()).or_insert_with_key(|name| {
                            self.headings.push(name.clone());
                            self.headings.len() - 1
                        });
                    }
                    "SimpleField"
                        if tag
                            .get("type")
                            .is_some_and(|kind| kind != "string" && kind != "bool") =>
                    {
                        self.numeric.extend(Some(name()).filter(|_| self.numeric.len() < 1000));
                    }
                    _ => {}
                }
                self.path.push(element.into());
            }
            Node::Close(element, text) => {
                self.path.pop();
                self.close(element, text)?;
            }
        }
        Ok(())
    }

    fn close(&mut self, element: &str, text: &str) -> Result<(), String> {
        let is_in_placemark = || self.path.iter().any(|element| element == "Placemark");
        match (self.above(0), element) {
            (_, "Folder" | "Document") => drop(self.folders.pop()),
            ("Folder" | "Document", "name") => {
                self.folders.pop();
                self.folders.push(trimmed(text).chars().take(100).collect());
            }
            ("Placemark", "name") => drop(self.cells.insert(NAME, text.into())),
            ("Data", "value") | (_, "SimpleData") if is_in_placemark() => {
                self.cells.insert(self.column, text.into());
            }
            (_, "coordinates") if is_in_placemark() => {
                let (points, is_hole) =
                    (points(text)?.into_iter(), self.above(1) == "innerBoundaryIs");
                match self.above(0) {
                    "LinearRing" => self.centroid.add_ring(points, is_hole),
                    "LineString" => self.centroid.add_line(points),
                    _ => points.for_each(|point| self.centroid.add_point(point)),
                }
            }
            (_, "Placemark") => self.placemarks.push(Placemark {
                folder: self.folders.last().cloned().unwrap_or_else(|| "untitled".into()),
                point: self.centroid.finish(),
                cells: std::mem::take(&mut self.cells),
            }),
            _ => {}
        }
        Ok(())
    }
}

/// Each point is `longitude,latitude` and perhaps a height, with spaces between the points.
fn points(text: &str) -> Result<Vec<Point>, String> {
    // Google Earth lets a space follow a comma.
    let text = Vec::from_iter(text.split(',').map(str::trim)).join(",");
    let point = |tuple: &str| {
        let mut axes =
            tuple.split(',').map(|axis| axis.parse().ok().filter(|it: &f64| it.is_finite()));
        let point = axes.next().flatten().zip(axes.next().flatten()).filter(|_| axes.count() < 2);
        let (x, y) =
            point.ok_or_else(|| format!("{} is not a longitude and a latitude", quoted(tuple)))?;
        Ok(Point::new(x, y))
    };
    text.split_whitespace().map(point).collect()
}
