//! The sites that a plan places itself: its `locations`, or the one `location` of older answers.

use fl_core::Point;
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::{Error, json};

/// A site that a plan puts at a point of its own choosing.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NewSite {
    /// What the plan calls it.
    pub id: String,
    /// Its `x` and `y`, if it has them.
    pub in_plane: Option<Point>,
    /// Its `lat` and `lon`, if it has them.
    pub on_globe: Option<Point>,
}

#[derive(Deserialize)]
struct Located<'a> {
    #[serde(borrow)]
    locations: Option<Vec<Location<'a>>>,
    location: Option<Location<'a>>,
    open: Option<Vec<&'a RawValue>>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with \"site\", and \"x\" and \"y\" or \"lat\" and \"lon\"")]
struct Location<'a> {
    #[serde(borrow)]
    site: Option<&'a RawValue>,
    x: Option<f64>,
    y: Option<f64>,
    lat: Option<f64>,
    lon: Option<f64>,
}

pub(super) fn read(name: &str, text: &str) -> Result<Vec<NewSite>, Error> {
    if text.trim_start().starts_with('[') || !text.contains("\"location") {
        return Ok(Vec::new());
    }
    let Located { locations, location, open } = json::parse(name, text, "a plan")?;
    // A lone location is that of the last open site.
    let last = open.and_then(|open| open.last().copied()).filter(|_| locations.is_none());
    let site = |Location { site, x, y, lat, lon }| {
        let id = site.or(last).ok_or_else(|| Error::at(name, "a location has no \"site\""))?;
        let point = |x: Option<f64>, y: Option<f64>| Some(Point::new(x?, y?));
        Ok(NewSite {
            id: json::text_of(id).into(),
            in_plane: point(x, y),
            on_globe: point(lon, lat),
        })
    };
    locations.unwrap_or_else(|| Vec::from_iter(location)).into_iter().map(site).collect()
}
