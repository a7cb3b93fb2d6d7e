//! A proximal bundle method, for a concave function that is a sum of parts, each dear to evaluate.

/// Each part keeps this many planes.
const MOST_PLANES: usize = 30;
const SWEEPS: usize = 150;

/// One coordinate.
#[derive(Debug, Clone, Copy)]
pub(super) struct Axis {
    pub(super) least: f64,
    pub(super) most: f64,
    /// Of the function, beside that of its parts.
    pub(super) slope: f64,
    /// How far it moves for a unit of slope, relative to the others.
    pub(super) scale: f64,
}

/// A linear function that is nowhere below its part.
#[derive(Debug, Clone)]
pub(super) struct Plane {
    constant: f64,
    slopes: Vec<f64>,
    weight: f64,
    /// The sites of the plan that it comes from.
    open: Vec<usize>,
}

/// What is known of one part.
#[derive(Debug, Clone, Default)]
pub(super) struct Planes {
    /// The coordinates that it depends on, in ascending order.
    pub(super) axes: Vec<usize>,
    planes: Vec<Plane>,
}

impl Planes {
    pub(super) fn on(axes: Vec<usize>) -> Self {
        Self { axes, planes: Vec::new() }
    }

    /// The part is at most `value` at `point`, with these `slopes` along its axes.
    pub(super) fn add(&mut self, point: &[f64], value: f64, slopes: Vec<f64>, open: Vec<usize>) {
        if self.planes.len() >= MOST_PLANES {
            let by_weight =
                |&a: &usize, &b: &usize| self.planes[a].weight.total_cmp(&self.planes[b].weight);
            let lightest = (0..self.planes.len()).min_by(by_weight).unwrap_or(0);
            self.planes[0].weight += self.planes.remove(lightest).weight;
        }
        let mut plane = Plane {
            constant: 0.0,
            slopes,
            open,
            weight: f64::from(u8::from(self.planes.is_empty())),
        };
        plane.constant = value - self.height(&plane, point);
        self.planes.push(plane);
    }

    /// Of its part in one step.
    pub(super) fn work(&self) -> u64 {
        (SWEEPS * (2 + self.planes.len()) * self.axes.len()) as u64
    }

    fn height(&self, plane: &Plane, point: &[f64]) -> f64 {
        let terms = self.axes.iter().zip(&plane.slopes).map(|(&axis, slope)| point[axis] * slope);
        plane.constant + terms.sum::<f64>()
    }

    fn least_height(&self, point: &[f64]) -> f64 {
        self.planes.iter().map(|it| self.height(it, point)).fold(f64::INFINITY, f64::min)
    }

    /// The weight of the planes that open `site`, or of those that do not, whichever is less.
    pub(super) fn doubt_about(&self, site: usize) -> f64 {
        let share: f64 =
            self.planes.iter().filter(|it| it.open.contains(&site)).map(|it| it.weight).sum();
        share.min(1.0 - share)
    }

    /// Some of the planes that stay must have weight.
    pub(super) fn keep_with(&mut self, site: usize, is_open: bool) {
        self.planes.retain(|it| it.open.contains(&site) == is_open);
        let sum: f64 = self.planes.iter().map(|it| it.weight).sum();
        self.planes.iter_mut().for_each(|it| it.weight /= sum);
    }

    /// The sites of the plane at which the weights add up to `share`.
    pub(super) fn open_at(&self, mut share: f64) -> &[usize] {
        let is_past = |plane: &&Plane| {
            share -= plane.weight;
            share < 0.0
        };
        self.planes.iter().find(is_past).or(self.planes.last()).map_or(&[], |it| &it.open)
    }

    /// By axis: the weighted mean of the slopes.
    pub(super) fn mean_slopes(&self) -> impl Iterator<Item = (usize, f64)> {
        let mean = |at: usize| self.planes.iter().map(|it| it.weight * it.slopes[at]).sum();
        self.axes.iter().enumerate().map(move |(at, &axis)| (axis, mean(at)))
    }
}

/// The point that is best by the planes, less its squared distance from `centre` over twice `stride`;
/// and how much better the planes make it than `centre`.
pub(super) fn best_step(
    axes: &[Axis],
    parts: &mut [&mut Planes],
    centre: &[f64],
    stride: f64,
) -> (Vec<f64>, f64) {
    let mut slopes = Vec::from_iter(axes.iter().map(|axis| axis.slope));
    parts
        .iter()
        .flat_map(|part| part.mean_slopes())
        .for_each(|(axis, slope)| slopes[axis] += slope);
    let moved = |at: usize, slope: f64| {
        (centre[at] + stride * axes[at].scale * slope).clamp(axes[at].least, axes[at].most)
    };
    let mut point = Vec::from_iter(slopes.iter().enumerate().map(|(at, &slope)| moved(at, slope)));
    // In the dual, weight goes from a part's highest plane that has any to its lowest.
    for index in (0..SWEEPS).flat_map(|_| 0..parts.len()).collect::<Vec<_>>() {
        let part = &mut *parts[index];
        let heights = Vec::from_iter(part.planes.iter().map(|it| part.height(it, &point)));
        let by_height = |&a: &usize, &b: &usize| heights[a].total_cmp(&heights[b]);
        let low = (0..heights.len()).min_by(by_height);
        let high = (0..heights.len()).filter(|&at| part.planes[at].weight > 0.0).max_by(by_height);
        let Some((low, high)) = low.zip(high).filter(|it| heights[it.0] < heights[it.1]) else {
            continue;
        };
        let changes = || {
            let pairs = part.planes[low].slopes.iter().zip(&part.planes[high].slopes);
            part.axes.iter().copied().zip(pairs.map(|(low, high)| low - high))
        };
        let curvature: f64 =
            changes().map(|(at, change)| stride * axes[at].scale * change * change).sum();
        let shift = ((heights[high] - heights[low]) / curvature).min(part.planes[high].weight);
        for (at, change) in changes() {
            slopes[at] += shift * change;
            point[at] = moved(at, slopes[at]);
        }
        part.planes[low].weight += shift;
        part.planes[high].weight -= shift;
    }
    let linear =
        axes.iter().zip(&point).zip(centre).map(|((axis, to), from)| axis.slope * (to - from));
    let of_parts = parts.iter().map(|part| part.least_height(&point) - part.least_height(centre));
    let rise = linear.chain(of_parts).sum();
    (point, rise)
}
