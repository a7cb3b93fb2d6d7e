//! What a plot draws.

use fl_report::{Axis, Plot, Series};

/// The value of `attribute` in each `element`.
fn values(svg: &str, element: &str, attribute: &str) -> Vec<f64> {
    let value = |line: &str| {
        line.split_once(&format!(" {attribute}=\""))?.1.split('"').next()?.parse::<f64>().ok()
    };
    svg.lines().filter(|line| line.starts_with(&format!("<{element} "))).filter_map(value).collect()
}

#[test]
fn points_are_spaced_by_their_axes() {
    let points = [(1.0, 0.0), (10.0, 1.0), (100.0, 3.0), (0.0, 2.0), (5.0, f64::NAN)];
    let svg = Plot::new("").with_x(Axis::log("")).with_series(Series::scatter("", points)).to_svg();
    let (x, y) = (values(&svg, "circle", "cx"), values(&svg, "circle", "cy"));
    assert_eq!(x.len(), 3, "the last two points cannot be shown");
    assert!(x[1] > x[0] && ((x[2] - x[1]) - (x[1] - x[0])).abs() <= 1.0, "{x:?}");
    assert!(y[1] < y[0] && ((y[2] - y[1]) - 2.0 * (y[1] - y[0])).abs() <= 2.0, "{y:?}");
}

#[test]
fn bars_rise_from_zero() {
    let svg = Plot::new("").with_series(Series::bars("", [(1.0, 30.0), (2.0, 60.0)])).to_svg();
    let heights = values(&svg, "rect", "height");
    assert_eq!(2.0 * heights[1], heights[2]);
}

#[test]
fn text_stays_text() {
    let text = "</text><zap/>&\u{0}";
    let series = Series::bars(text, [(0.0, 1.0)]);
    let plot = Plot::new(text).with_subtitle(text).with_x(Axis::categories(text, [text]));
    let svg = plot.with_series(series.clone()).with_series(series).to_svg();
    assert!(!svg.contains("<zap") && !svg.contains('\0'));
    assert_eq!(svg.matches("&lt;zap/&gt;&amp;").count(), 6);
}

#[test]
fn any_range_of_data_is_drawn() {
    let samples: [&[f64]; 7] = [
        &[],
        &[7.0],
        &[1e-300, 1e300],
        &[1e15, 1e15 + 1.0],
        &[1e-12, 3e-12],
        &[0.1 + 0.2, 0.3],
        &[1000.0, 1000.0000001],
    ];
    for (sample, axis) in samples.iter().flat_map(|s| [(s, Axis::linear("")), (s, Axis::log(""))]) {
        let series = Series::line("", sample.iter().map(|&value| (value, value)));
        let svg = Plot::new("").with_x(axis.clone()).with_y(axis).with_series(series).to_svg();
        assert_eq!(values(&svg, "circle", "cx").len(), sample.len(), "{sample:?}");
        assert!(svg.trim_end().ends_with("</svg>") && !svg.contains("NaN"));
    }
}
