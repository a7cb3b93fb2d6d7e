//! Lists the distances, for another program or for `--costs`.

use std::path::Path;
use std::rc::Rc;

use fl_io::{Sheet, write_workbook};
use fl_roads::{MOST_PAIRS, Trip};

use crate::error::Error;
use crate::job::Job;

/// Endings that promise a kind of file which is not written.
const OTHER_KINDS: [&str; 9] =
    ["parquet", "xls", "ods", "json", "geojson", "gpkg", "gz", "zip", "pbf"];

impl Job {
    /// Every allowed pair, as `site`, `client` and `cost`; by road, also `minutes` and `km`.
    ///
    /// # Errors
    /// If there are too many.
    pub fn matrix(&self) -> Result<Sheet<'_>, Error> {
        let (problem, pairs) = (&self.problem, Rc::new(self.allowed_pairs()?));
        let count = pairs.len();
        let pair = move |row: usize| (pairs[row].0 as usize, pairs[row].1 as usize);
        let [site, client, cost] = [(); 3].map(|()| pair.clone());
        let by_road = |figure: fn(Trip) -> f64| {
            let pair = pair.clone();
            move |row| {
                let (site, client) = pair(row);
                self.routed.as_ref()?.matrix.trips.get(site, client).map(figure)
            }
        };
        Ok(Sheet::new("matrix", count)
            .column("site", move |row| problem.site_id(site(row).0))
            .column("client", move |row| problem.client_id(client(row).1))
            .column("cost", move |row| problem.distances().get(cost(row).0, cost(row).1))
            .column_if(self.routed.is_some(), "minutes", by_road(Trip::minutes))
            .column_if(self.routed.is_some(), "km", by_road(Trip::km)))
    }

    /// Writes the [`matrix`](Self::matrix) as CSV, or as a workbook if the name ends in `.xlsx`.
    /// Returns the number of pairs.
    ///
    /// # Errors
    /// If there are too many, the name is that of another kind of file, or it cannot be written.
    pub fn save_matrix(&self, path: impl AsRef<Path>) -> Result<usize, Error> {
        let path = path.as_ref();
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if OTHER_KINDS.contains(&ending.as_str()) {
            let path = path.display();
            return Err(Error::Usage(format!("{path}: a matrix is written as .csv or .xlsx")));
        }
        let (sheet, mut files) = (self.matrix()?, self.output_files());
        files.add(path, |out| match ending.as_str() {
            "xlsx" => write_workbook(std::slice::from_ref(&sheet), out),
            _ => sheet.write_csv(out),
        })?;
        files.commit()?;
        Ok(sheet.row_count())
    }

    /// In order of site and then of client. The sizes of a site share an id, so the first stands
    /// for all.
    fn allowed_pairs(&self) -> Result<Vec<(u32, u32)>, Error> {
        let (problem, mut pairs) = (&self.problem, Vec::new());
        let is_first = |site| problem.size_set_of(site).is_none_or(|sizes| sizes[0] == site);
        for (client, terms) in problem.clients().iter().enumerate() {
            let reach = terms.max_distance().unwrap_or(f64::INFINITY);
            problem.distances().for_each_site_within(client, reach, |site, _| {
                pairs.extend(is_first(site).then_some((site as u32, client as u32)));
            });
            if pairs.len() > MOST_PAIRS {
                return Err(Error::Usage(format!(
                    "there are over {MOST_PAIRS} pairs; give a smaller --max-distance or fewer sites"
                )));
            }
        }
        pairs.sort_unstable();
        Ok(pairs)
    }
}
