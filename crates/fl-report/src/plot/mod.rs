//! Charts as SVG.

mod draw;
mod scale;

/// A chart of one or more [`Series`] on shared axes.
///
/// Points that an axis cannot show (not finite, or not positive on a logarithmic axis) are left
/// out, and break a line. Every text is shown as text, whatever it holds.
///
/// ```
/// use fl_report::{Axis, Plot, Series};
///
/// let svg = Plot::new("Cost against the number of sites")
///     .with_x(Axis::linear("Open sites"))
///     .with_y(Axis::linear("Cost").including(0.0))
///     .with_series(Series::line("Plan", [(1.0, 90.0), (2.0, 61.0), (3.0, 64.0)]))
///     .with_series(Series::scatter("Best", [(2.0, 61.0)]))
///     .to_svg();
/// assert!(svg.starts_with("<svg"));
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Plot {
    title: String,
    subtitle: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

impl Plot {
    /// An empty chart with linear axes.
    pub fn new(title: impl Into<String>) -> Self {
        let (x, y) = (Axis::linear(""), Axis::linear(""));
        Self { title: title.into(), subtitle: String::new(), x, y, series: Vec::new() }
    }

    /// Sets a line of smaller text under the title.
    pub fn with_subtitle(self, subtitle: impl Into<String>) -> Self {
        Self { subtitle: subtitle.into(), ..self }
    }

    /// Sets the horizontal axis.
    pub fn with_x(self, x: Axis) -> Self {
        Self { x, ..self }
    }

    /// Sets the vertical axis.
    pub fn with_y(self, y: Axis) -> Self {
        Self { y, ..self }
    }

    /// Adds a series. A chart of several has a legend.
    pub fn with_series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// The chart as an SVG document.
    pub fn to_svg(&self) -> String {
        draw::svg(self)
    }
}

/// One axis of a [`Plot`]. Its range is that of the data, widened to round values.
#[derive(Debug, Clone)]
#[must_use]
pub struct Axis {
    label: String,
    spacing: Spacing,
    included: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq)]
enum Spacing {
    Linear,
    Log,
    Categories(Vec<String>),
}

impl Axis {
    /// Evenly spaced values. If all are whole numbers, so are the ticks.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), spacing: Spacing::Linear, included: Vec::new() }
    }

    /// Evenly spaced powers of ten.
    pub fn log(label: impl Into<String>) -> Self {
        Self { spacing: Spacing::Log, ..Self::linear(label) }
    }

    /// Names for the values 0, 1, 2…
    pub fn categories(
        label: impl Into<String>,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let names = names.into_iter().map(Into::into).collect();
        Self { spacing: Spacing::Categories(names), ..Self::linear(label) }
    }

    /// Widens the range to take in `value`.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }
}

/// A named list of `(x, y)` points, and how to draw them.
#[derive(Debug, Clone)]
#[must_use]
pub struct Series {
    name: String,
    mark: Mark,
    points: Vec<(f64, f64)>,
    error_bars: Vec<(f64, f64)>,
    is_dashed: bool,
    colour: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mark {
    Line,
    Step,
    Scatter,
    Bar,
}

impl Series {
    /// Points joined in the order given.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            name: name.into(),
            mark: Mark::Line,
            points: points.into_iter().collect(),
            error_bars: Vec::new(),
            is_dashed: false,
            colour: None,
        }
    }

    /// Each `y` holds until the next `x`, and the last to the end of the axis, as in a
    /// performance profile.
    pub fn step(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { mark: Mark::Step, ..Self::line(name, points) }
    }

    /// Points alone.
    pub fn scatter(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { mark: Mark::Scatter, ..Self::line(name, points) }
    }

    /// Bars from zero. Those of several series stand side by side.
    pub fn bars(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { mark: Mark::Bar, ..Self::line(name, points) }
    }

    /// Gives each point, in order, an error bar from a low to a high `y`.
    pub fn with_error_bars(self, ranges: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { error_bars: ranges.into_iter().collect(), ..self }
    }

    /// Dashes the line and hollows the points, as for a bound or a published figure.
    pub fn dashed(self) -> Self {
        Self { is_dashed: true, ..self }
    }

    /// Takes the palette's colour at `position`, so that related series can share one. The
    /// default is the series' own position in the plot.
    pub fn with_colour(self, position: usize) -> Self {
        Self { colour: Some(position), ..self }
    }
}
