//! TSPLIB files, at the rounded distances that the library defines.

use std::ops::Range;

use fl_core::{Distances, Metric, Point, ProblemBuilder, Stop};

use super::{Tokens, dense, expect_computable, keep_time, median_problem};
use crate::Error;
use crate::error::quoted;

#[derive(Default)]
struct Contents {
    dimension: Option<usize>,
    weight_type: String,
    weight_format: String,
    points: Option<Vec<Point>>,
    matrix: Option<Vec<f64>>,
}

pub(super) fn read(
    tokens: &mut Tokens,
    metric: Option<Metric>,
    stop: &Stop,
) -> Result<ProblemBuilder, Error> {
    let Contents { weight_type, points, matrix, .. } = contents(tokens)?;
    let missing = |section| tokens.error(format_args!("the file ends without its {section}"));
    let own_metric = match weight_type.as_str() {
        "EUC_2D" => Metric::RoundedEuclidean,
        "CEIL_2D" => Metric::CeilingEuclidean,
        "ATT" => Metric::PseudoEuclidean,
        "GEO" => {
            let points = points.ok_or_else(|| missing("NODE_COORD_SECTION"))?;
            expect_computable(tokens, points.len())?;
            return on_the_globe(&points, stop);
        }
        "EXPLICIT" => {
            let matrix = matrix.ok_or_else(|| missing("EDGE_WEIGHT_SECTION"))?;
            let count = matrix.len().isqrt();
            let draft = median_problem(dense(count, count, matrix));
            return Ok(match points {
                Some(points) => draft.locations(points.clone(), points, false),
                None => draft,
            });
        }
        _ => return Err(missing("EDGE_WEIGHT_TYPE")),
    };
    let points = points.ok_or_else(|| missing("NODE_COORD_SECTION"))?;
    Ok(median_problem(Distances::from_points(points.clone(), points, metric.unwrap_or(own_metric))))
}

fn contents(tokens: &mut Tokens) -> Result<Contents, Error> {
    const WEIGHT_TYPES: [&str; 5] = ["EUC_2D", "CEIL_2D", "ATT", "GEO", "EXPLICIT"];
    let mut found = Contents::default();
    while let Some(line) = tokens.line() {
        let entry = line.to_ascii_uppercase();
        let (key, value) = entry.split_once(':').unwrap_or((&entry, ""));
        let (key, value) = (key.trim(), value.trim());
        let dimension = found.dimension.ok_or("DIMENSION must come before the data");
        match key {
            "EOF" => break,
            "DIMENSION" if dimension.is_err() => {
                let count = value.parse().ok().filter(|&count| count > 0);
                let count = count.ok_or_else(|| tokens.error("DIMENSION is not a count"))?;
                tokens.expect_room(count, format_args!("{count} points"))?;
                found.dimension = Some(count);
            }
            "EDGE_WEIGHT_TYPE" if WEIGHT_TYPES.contains(&value) => found.weight_type = value.into(),
            "EDGE_WEIGHT_TYPE" => {
                let (value, known) = (quoted(value), WEIGHT_TYPES.join(", "));
                return Err(tokens.error(format_args!("{key} {value} is not one of {known}")));
            }
            "EDGE_WEIGHT_FORMAT" => found.weight_format = value.into(),
            "NODE_COORD_SECTION" | "DISPLAY_DATA_SECTION" => {
                let points = points(tokens, dimension.map_err(|cause| tokens.error(cause))?)?;
                if key == "NODE_COORD_SECTION" || found.points.is_none() {
                    found.points = Some(points);
                }
            }
            "EDGE_WEIGHT_SECTION" => {
                let count = dimension.map_err(|cause| tokens.error(cause))?;
                found.matrix = Some(matrix(tokens, count, &found.weight_format)?);
            }
            "FIXED_EDGES_SECTION" => while tokens.number("a node or -1")? != -1.0 {},
            "NAME" | "TYPE" | "COMMENT" | "NODE_COORD_TYPE" | "DISPLAY_DATA_TYPE" => {}
            _ => {
                let cause = format!("expected a TSPLIB keyword, found {}", quoted(line));
                return Err(tokens.error(cause));
            }
        }
    }
    Ok(found)
}

fn points(tokens: &mut Tokens, count: usize) -> Result<Vec<Point>, Error> {
    let mut points = vec![None; count];
    for _ in 0..count {
        let node = tokens.position("a node's number", count)?;
        let point = Point::new(tokens.number("a coordinate")?, tokens.number("a coordinate")?);
        if points[node].replace(point).is_some() {
            return Err(tokens.error(format_args!("node {} is given twice", node + 1)));
        }
    }
    Ok(points.into_iter().flatten().collect())
}

fn matrix(tokens: &mut Tokens, count: usize, layout: &str) -> Result<Vec<f64>, Error> {
    // One triangle by columns is the other by rows.
    let columns_of: fn(usize, usize) -> Range<usize> = match layout {
        "FULL_MATRIX" => |_, count| 0..count,
        "UPPER_ROW" | "LOWER_COL" => |row, count| row + 1..count,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, count| row..count,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        _ => {
            let cause = format!("EDGE_WEIGHT_FORMAT {} is no layout of a matrix", quoted(layout));
            return Err(tokens.error(cause));
        }
    };
    tokens.expect_room(count.saturating_mul(count - 1) / 2, format_args!("{count} points"))?;
    let (mut matrix, is_triangle) = (vec![0.0; count * count], layout != "FULL_MATRIX");
    for row in 0..count {
        for column in columns_of(row, count) {
            let distance = tokens.number("a distance")?;
            matrix[row * count + column] = distance;
            if is_triangle {
                matrix[column * count + row] = distance;
            }
        }
        // Tour files may hold a huge number here, but a point is no distance from itself.
        matrix[row * count + row] = 0.0;
    }
    Ok(matrix)
}

/// `GEO` coordinates are latitude then longitude, each as degrees.minutes.
fn on_the_globe(points: &[Point], stop: &Stop) -> Result<ProblemBuilder, Error> {
    #[expect(clippy::approx_constant, reason = "the format defines its distances with this value")]
    const RADIANS_PER_DEGREE: f64 = 3.141592 / 180.0;
    const RADIUS: f64 = 6378.388;
    let degrees = |value: f64| value.trunc() + 5.0 * value.fract() / 3.0;
    let places: Vec<Point> = points
        .iter()
        .map(|point| Point::from_lat_lon(degrees(point.x), degrees(point.y)))
        .collect();
    let cos = |degrees: f64| (degrees * RADIANS_PER_DEGREE).cos();
    let count = places.len();
    let mut matrix = vec![0.0; count * count];
    for (row, from) in places.iter().enumerate() {
        keep_time(stop, count)?;
        for (column, to) in places[..row].iter().enumerate() {
            let across = cos(from.x - to.x);
            let sum = (1.0 + across) * cos(from.y - to.y) - (1.0 - across) * cos(from.y + to.y);
            let distance = (RADIUS * (0.5 * sum).clamp(-1.0, 1.0).acos() + 1.0).floor();
            (matrix[row * count + column], matrix[column * count + row]) = (distance, distance);
        }
    }
    Ok(median_problem(dense(count, count, matrix)).locations(places.clone(), places, true))
}
