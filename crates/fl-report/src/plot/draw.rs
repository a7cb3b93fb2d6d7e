//! Lays a chart out and draws it.

use plotters::coord::Shift;
use plotters::element::{DashedPathElement, Drawable, PointCollection};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::scale::Scale;
use super::{Mark, Plot, Series};

const WIDTH: i32 = 800;
const FRAME_HEIGHT: i32 = 330;
const MARGIN: i32 = 28;
const FONT: &str = "Inter, system-ui, -apple-system, Segoe UI, Helvetica, Arial, sans-serif";
/// A generous width for one character of a label, since no font is at hand to measure.
const CHARACTER: i32 = 7;
/// A line with more points than this is drawn without them.
const MOST_MARKERS: usize = 40;

const INK: RGBColor = RGBColor(24, 33, 43);
const MUTED: RGBColor = RGBColor(92, 103, 116);
const GRID: RGBColor = RGBColor(231, 234, 238);
const PALETTE: [RGBColor; 8] = [
    RGBColor(37, 99, 201),
    RGBColor(226, 113, 29),
    RGBColor(20, 148, 115),
    RGBColor(200, 59, 108),
    RGBColor(124, 88, 201),
    RGBColor(176, 139, 10),
    RGBColor(38, 166, 204),
    RGBColor(92, 103, 116),
];

type Pixel = (i32, i32);

pub(super) fn svg(plot: &Plot) -> String {
    let layout = Layout::new(plot);
    let size = (WIDTH as u32, (layout.top + FRAME_HEIGHT + 68) as u32);
    let mut svg = String::new();
    let chart = Chart { area: SVGBackend::with_string(&mut svg, size).into_drawing_area(), layout };
    chart.put(Rectangle::new([(0, 0), (WIDTH, size.1 as i32)], WHITE.filled()));
    chart.headings(plot);
    chart.axes(plot);
    chart.all_series(plot);
    // Dropping the drawing area closes the document.
    drop(chart);
    svg
}

struct Layout {
    x: Scale,
    y: Scale,
    left: i32,
    top: i32,
    /// Each series that the legend names, and where.
    legend: Vec<(usize, Pixel)>,
    /// The part of the frame's width that the bars at one `x` share.
    bar_slot: f64,
}

impl Layout {
    fn new(plot: &Plot) -> Self {
        let (mut xs, mut ys, mut bar_xs) = (Vec::new(), Vec::new(), Vec::new());
        for series in &plot.series {
            xs.extend(series.points.iter().map(|point| point.0));
            ys.extend(series.points.iter().map(|point| point.1));
            ys.extend(series.error_bars.iter().flat_map(|&(low, high)| [low, high]));
            if series.mark == Mark::Bar {
                bar_xs.extend(series.points.iter().map(|point| point.0));
                ys.push(0.0);
            }
        }
        let (mut x, y) = (Scale::fit(&plot.x, xs.clone(), 12), Scale::fit(&plot.y, ys, 7));
        x.leave_room(&xs, 0.02);
        x.leave_room(&bar_xs, least_gap(&x, &bar_xs) / 2.0);
        let left = MARGIN + 8 + widest(&y).min(WIDTH / 3);
        let (legend, below) = lay_out_legend(plot, if plot.subtitle.is_empty() { 62 } else { 84 });
        let top = below + if plot.y.label.is_empty() { 4 } else { 28 };
        Self { bar_slot: least_gap(&x, &bar_xs), x, y, left, top, legend }
    }

    fn width(&self) -> f64 {
        f64::from(WIDTH - MARGIN - 8 - self.left)
    }

    fn column(&self, x: f64) -> Option<i32> {
        Some(self.left + (self.x.place(x)? * self.width()).round() as i32)
    }

    fn row(&self, y: f64) -> Option<i32> {
        Some(self.top + ((1.0 - self.y.place(y)?) * f64::from(FRAME_HEIGHT)).round() as i32)
    }

    fn pixel(&self, (x, y): (f64, f64)) -> Option<Pixel> {
        self.column(x).zip(self.row(y))
    }
}

/// Flows the legend's entries into rows from `y` down, and returns the first free `y`.
fn lay_out_legend(plot: &Plot, mut y: i32) -> (Vec<(usize, Pixel)>, i32) {
    let (mut entries, mut x) = (Vec::new(), MARGIN);
    for (position, series) in plot.series.iter().enumerate() {
        if plot.series.len() > 1 && !series.name.is_empty() {
            let width = 44 + text_width(&series.name);
            if x > MARGIN && x + width > WIDTH {
                (x, y) = (MARGIN, y + 20);
            }
            entries.push((position, (x, y)));
            x += width;
        }
    }
    let below = if entries.is_empty() { y } else { y + 26 };
    (entries, below)
}

/// The least distance between two of `values`, as a part of the axis.
fn least_gap(scale: &Scale, values: &[f64]) -> f64 {
    let mut places: Vec<f64> = values.iter().filter_map(|&value| scale.place(value)).collect();
    places.sort_by(f64::total_cmp);
    places.dedup();
    places.windows(2).map(|pair| pair[1] - pair[0]).fold(0.25, f64::min)
}

fn text_width(text: &str) -> i32 {
    CHARACTER * text.chars().take(200).count() as i32
}

fn widest(scale: &Scale) -> i32 {
    scale.ticks.iter().map(|(_, label)| text_width(label)).max().unwrap_or(0)
}

struct Chart<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    layout: Layout,
}

impl<'a> Chart<'a> {
    fn put<E>(&self, element: E)
    where
        for<'e> &'e E: PointCollection<'e, Pixel>,
        E: Drawable<SVGBackend<'a>>,
    {
        self.area.draw(&element).expect("drawing into a string cannot fail");
    }

    fn text(&self, text: &str, at: Pixel, size: f64, colour: RGBColor, anchor: HPos) {
        // XML has no way to write these, even escaped.
        let text =
            text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        let weight = if size > 15.0 { FontStyle::Bold } else { FontStyle::Normal };
        // plotters divides font sizes by 1.24.
        let font = FontDesc::new(FontFamily::Name(FONT), size * 1.24, weight);
        self.put(Text::new(text, at, font.color(&colour).pos(Pos::new(anchor, VPos::Center))));
    }

    fn headings(&self, plot: &Plot) {
        self.text(&plot.title, (MARGIN, 32), 18.0, INK, HPos::Left);
        self.text(&plot.subtitle, (MARGIN, 56), 13.0, MUTED, HPos::Left);
        for &(position, (x, y)) in &self.layout.legend {
            let (series, colour) = (&plot.series[position], colour_of(plot, position));
            match series.mark {
                Mark::Bar => self.bar([(x + 8, y - 6), (x + 20, y + 6)], series, colour),
                Mark::Scatter => self.marker((x + 14, y), series, colour),
                Mark::Line | Mark::Step => self.path(vec![(x, y), (x + 20, y)], series, colour),
            }
            self.text(&series.name, (x + 27, y), 12.5, INK, HPos::Left);
        }
    }

    fn axes(&self, plot: &Plot) {
        let layout = &self.layout;
        let (left, bottom) = (layout.left, layout.top + FRAME_HEIGHT);
        let right = left + layout.width() as i32;
        for (value, label) in &layout.y.ticks {
            let Some(y) = layout.row(*value) else { continue };
            self.put(PathElement::new([(left, y), (right, y)], GRID));
            self.text(label, (left - 8, y), 12.0, MUTED, HPos::Right);
        }
        self.put(PathElement::new([(left, bottom), (right, bottom)], MUTED));
        let needed = layout.x.ticks.len() * (widest(&layout.x) + 6) as usize;
        let stride = needed.div_ceil(layout.width() as usize).max(1);
        for (value, label) in layout.x.ticks.iter().step_by(stride) {
            let Some(x) = layout.column(*value) else { continue };
            self.put(PathElement::new([(x, bottom), (x, bottom + 5)], MUTED));
            self.text(label, (x, bottom + 17), 12.0, MUTED, HPos::Center);
        }
        self.text(&plot.x.label, ((left + right) / 2, bottom + 43), 12.5, INK, HPos::Center);
        self.text(&plot.y.label, (MARGIN, layout.top - 22), 12.5, INK, HPos::Left);
    }

    /// Bars go first, so that they hide nothing.
    fn all_series(&self, plot: &Plot) {
        let (bars, others): (Vec<_>, Vec<_>) =
            plot.series.iter().enumerate().partition(|(_, series)| series.mark == Mark::Bar);
        let group =
            (self.layout.bar_slot * self.layout.width() * 0.76).min(56.0 * bars.len() as f64);
        for (rank, &(position, series)) in bars.iter().enumerate() {
            let edge = |rank: usize| (group * (rank as f64 / bars.len() as f64 - 0.5)) as i32;
            let (from, to) = (edge(rank), (edge(rank + 1) - 2).max(edge(rank) + 1));
            let base = self.layout.row(0.0).unwrap_or(self.layout.top + FRAME_HEIGHT);
            for (x, y) in series.points.iter().filter_map(|&point| self.layout.pixel(point)) {
                let corners = [(x + from, y.min(base)), (x + to, y.max(base))];
                self.bar(corners, series, colour_of(plot, position));
            }
            self.error_bars(series, (from + to) / 2, INK);
        }
        for (position, series) in others {
            self.error_bars(series, 0, colour_of(plot, position));
            self.curve(series, colour_of(plot, position));
        }
    }

    fn curve(&self, series: &Series, colour: RGBColor) {
        let pixels: Vec<_> = series.points.iter().map(|&point| self.layout.pixel(point)).collect();
        let has_markers = series.mark == Mark::Line && pixels.len() <= MOST_MARKERS;
        if series.mark == Mark::Step {
            let end = self.layout.left + self.layout.width() as i32;
            self.path(staircase(pixels.into_iter().flatten(), end), series, colour);
            return;
        }
        for run in pixels.split(Option::is_none) {
            if series.mark == Mark::Line {
                self.path(run.iter().flatten().copied().collect(), series, colour);
            }
            if has_markers || series.mark == Mark::Scatter || run.len() == 1 {
                run.iter().flatten().for_each(|&pixel| self.marker(pixel, series, colour));
            }
        }
    }

    fn path(&self, pixels: Vec<Pixel>, series: &Series, colour: RGBColor) {
        match series.is_dashed {
            _ if pixels.len() < 2 => {}
            true => self.put(DashedPathElement::new(pixels, 5, 3, colour.stroke_width(2))),
            false => self.put(PathElement::new(pixels, colour.stroke_width(2))),
        }
    }

    fn marker(&self, at: Pixel, series: &Series, colour: RGBColor) {
        let is_prominent = series.mark == Mark::Scatter && series.points.len() <= MOST_MARKERS;
        let radius = if is_prominent { 5 } else { 3 };
        match series.is_dashed {
            true => self.put(Circle::new(at, radius + 1, colour.stroke_width(1))),
            false => self.put(Circle::new(at, radius, colour.filled())),
        }
    }

    fn bar(&self, corners: [Pixel; 2], series: &Series, colour: RGBColor) {
        self.put(Rectangle::new(
            corners,
            colour.mix(if series.is_dashed { 0.4 } else { 1.0 }).filled(),
        ));
    }

    fn error_bars(&self, series: &Series, shift: i32, colour: RGBColor) {
        for (&(x, _), &(low, high)) in series.points.iter().zip(&series.error_bars) {
            let Some((x, high)) = self.layout.pixel((x, high)) else { continue };
            let (x, foot) = (x + shift, self.layout.row(low));
            // A range that runs off a logarithmic axis is drawn to its edge, without a cap.
            let bottom = foot.unwrap_or(self.layout.top + FRAME_HEIGHT);
            self.put(PathElement::new([(x, high), (x, bottom)], colour));
            for y in foot.into_iter().chain([high]) {
                self.put(PathElement::new([(x - 4, y), (x + 4, y)], colour));
            }
        }
    }
}

fn colour_of(plot: &Plot, position: usize) -> RGBColor {
    PALETTE[plot.series[position].colour.unwrap_or(position) % PALETTE.len()]
}

fn staircase(pixels: impl Iterator<Item = Pixel>, end: i32) -> Vec<Pixel> {
    let mut corners: Vec<Pixel> = Vec::new();
    for (x, y) in pixels {
        corners.extend(corners.last().map(|&(_, level)| (x, level)));
        corners.push((x, y));
    }
    corners.extend(corners.last().map(|&(_, level)| (end, level)));
    corners
}
