//! The pages' scripts. Their sources are ES modules, so that a linter can follow them, and are
//! joined into one, so that the page needs no other file.

pub(super) const MAP: &[&str] = &[
    include_str!("../../assets/map/view.js"),
    include_str!("../../assets/map/style.js"),
    include_str!("../../assets/map/lines.js"),
    include_str!("../../assets/map/routes.js"),
    include_str!("../../assets/map/cells.js"),
    include_str!("../../assets/map/scene.js"),
    include_str!("../../assets/map/pixels.js"),
    include_str!("../../assets/map/paint.js"),
    include_str!("../../assets/map/grid.js"),
    include_str!("../../assets/map/backdrop.js"),
    include_str!("../../assets/map/tiles.js"),
    include_str!("../../assets/map/supply.js"),
    include_str!("../../assets/map/lanes.js"),
    include_str!("../../assets/map/plan.js"),
    include_str!("../../assets/map/tooltip.js"),
    include_str!("../../assets/map/finder.js"),
    include_str!("../../assets/map/views.js"),
    include_str!("../../assets/map/main.js"),
];

pub(super) const LIVE: &[&str] = &[
    include_str!("../../assets/live/state.js"),
    include_str!("../../assets/live/render.js"),
    include_str!("../../assets/live/main.js"),
];

/// Each module comes after those that it imports. They share one scope, and an import takes one line.
pub(super) fn joined(modules: &[&str]) -> String {
    let lines = modules.iter().flat_map(|module| module.split_inclusive('\n'));
    let kept = lines.filter(|line| !line.starts_with("import "));
    kept.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect()
}
