//! Mollweide's projection, in which the GHS population grids come. The registry lacks it.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use fl_core::Point;

/// It puts the degrees of WGS 84 on a sphere of this radius.
const RADIUS: f64 = 6_378_137.0;

/// `None` outside the ellipse of the world.
pub(super) fn unprojected(Point { x, y }: Point) -> Option<Point> {
    let angle = (y / (SQRT_2 * RADIUS)).asin();
    let latitude = ((2.0 * angle + (2.0 * angle).sin()) / PI).asin();
    let longitude = FRAC_PI_2 * x / (SQRT_2 * RADIUS * angle.cos());
    (longitude.abs() <= PI).then(|| Point::new(longitude.to_degrees(), latitude.to_degrees()))
}

pub(super) fn projected(degrees: Point) -> Point {
    // The angle solves 2θ + sin 2θ = π sin φ, whose left side only rises.
    let (wanted, mut angle) = (PI * degrees.y.to_radians().sin(), 0.0_f64);
    for halving in 1..52 {
        let step = FRAC_PI_2 * 0.5_f64.powi(halving);
        angle += if 2.0 * angle + (2.0 * angle).sin() < wanted { step } else { -step };
    }
    Point::new(SQRT_2 * RADIUS * angle.cos() * degrees.x / 90.0, SQRT_2 * RADIUS * angle.sin())
}

/// The system's definition, as Esri's code 54009 has it.
pub(super) const WKT: &str = concat!(
    r#"PROJCS["World_Mollweide",GEOGCS["WGS 84",DATUM["WGS_1984","#,
    r#"SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],"#,
    r#"UNIT["degree",0.0174532925199433]],PROJECTION["Mollweide"],PARAMETER["central_meridian",0],"#,
    r#"PARAMETER["false_easting",0],PARAMETER["false_northing",0],UNIT["metre",1],"#,
    r#"AUTHORITY["ESRI","54009"]]"#
);
