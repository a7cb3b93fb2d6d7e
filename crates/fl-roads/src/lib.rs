//! Travel times and routes from an OpenStreetMap file, with no server and no preparation.
//!
//! [`Network::read`] keeps the ways that a [`Profile`] may use and cuts them at their junctions.
//! [`Network::snap`] puts points on the nearest road. [`Network::trips`] then runs one search from
//! each site, or from each client if those are fewer, and stops it at the [`Query`]'s limit.
//!
//! A user's own roads come in by [`Network::of_lines`], and a table of links by [`Links`].
//!
//! Times are whole milliseconds and lengths whole centimetres, and ties in time go to the shorter
//! route. So a pair's answer does not depend on the other points, the limit or the threads.
//!
//! ```
//! use fl_core::Point;
//! use fl_roads::{ExtractWriter, Measure, Monitor, Network, Profile, Query, Travel};
//!
//! // A one-way street, a kilometre long.
//! let (south, north) = (Point::from_lat_lon(0.0, 0.0), Point::from_lat_lon(0.009, 0.0));
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("street.osm.pbf");
//! let mut file = ExtractWriter::new(std::fs::File::create(&path)?, None)?;
//! file.node(1, south, &[])?;
//! file.node(2, north, &[])?;
//! file.way(1, &[1, 2], &[("highway", "residential"), ("oneway", "yes")])?;
//! file.finish()?;
//!
//! let monitor = Monitor::default();
//! let network = Network::read(&path, &Profile::new(Travel::Car), &monitor)?;
//! let places = network.snap(&[south, north], 1.0);
//! let trips = network.trips(&places, &places, &Query::new(Measure::Minutes), &monitor)?;
//! let minutes = trips.distances();
//! assert!((minutes.get(0, 1).unwrap() - 2.4).abs() < 0.01);
//! assert_eq!(minutes.get(1, 0), None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod coordinate;
mod error;
mod extract;
mod links;
mod monitor;
mod network;
mod profile;
mod routes;
mod search;
mod trip;
mod trips;

pub use error::{Error, MOST_PAIRS};
#[doc(hidden)]
pub use extract::ExtractWriter;
pub use extract::{Line, is_extract};
pub use links::{Link, Links};
pub use monitor::{Monitor, Progress, Stage};
pub use network::{Miss, Network, Place, Road};
pub use profile::{Profile, Travel};
pub use routes::{Routes, Stretch};
pub use trip::{Measure, Query, Trip};
pub use trips::Trips;
