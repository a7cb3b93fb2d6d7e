//! Where new sites stand.

use fl_core::Point;
use fl_study::Solved;

use super::text::{number, printable};

/// Longer lists belong in the files of `--out`.
const MOST_LINES: usize = 40;

/// A line for each site that the method placed.
pub(super) fn new_sites(solved: &Solved) -> String {
    let (problem, sites) = (solved.problem(), solved.new_sites());
    let Some(geometry) = problem.distances().geometry() else { return String::new() };
    let line = |site: usize| {
        let Point { x, y } = geometry.sites()[site];
        let place = match geometry.metric() {
            metric if metric.is_on_globe() => format!("latitude {y:.5}, longitude {x:.5}"),
            _ => format!("x = {}, y = {}", number(x), number(y)),
        };
        match (sites.len(), problem.site_name(site)) {
            (2.., Some(near)) => {
                format!("{} is at {place}, {}\n", problem.site_id(site), printable(near))
            }
            _ => format!("The new site is at {place}\n"),
        }
    };
    let mut text: String = sites.clone().take(MOST_LINES).map(line).collect();
    if sites.len() > MOST_LINES {
        text += &format!("and {} more, which --json lists\n", sites.len() - MOST_LINES);
    }
    text
}
