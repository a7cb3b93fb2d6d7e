//! A least-cost flow by successive shortest paths, in integers, with one side constraint.

pub(super) type Amount = i128;

pub(super) const UNLIMITED: Amount = 1 << 100;

/// The dearest arc costs this much, as an integer.
const DEAREST: f64 = (1u128 << 100) as f64;

/// The reward for a unit on an arc that must be full, which outweighs any path of costs.
const COMPULSORY: i128 = 1 << 112;

struct Arc {
    from: usize,
    to: usize,
    capacity: Amount,
    /// For each unit.
    cost: f64,
    /// What each unit adds to the side constraint.
    gain: f64,
    must_be_full: bool,
}

/// A network with no cycles.
pub(super) struct Network {
    nodes: usize,
    arcs: Vec<Arc>,
}

/// What a flow adds up to.
#[derive(Clone, Copy)]
struct Totals {
    cost: f64,
    gain: f64,
}

impl Network {
    pub(super) const SOURCE: usize = 0;
    pub(super) const SINK: usize = 1;

    pub(super) fn new() -> Self {
        Self { nodes: 2, arcs: Vec::new() }
    }

    pub(super) fn add_node(&mut self) -> usize {
        self.nodes += 1;
        self.nodes - 1
    }

    pub(super) fn add_arc(
        &mut self,
        from: usize,
        to: usize,
        capacity: Amount,
        cost: f64,
        gain: f64,
    ) {
        self.arcs.push(Arc { from, to, capacity, cost, gain, must_be_full: false });
    }

    /// Adds an arc that must carry exactly `amount`.
    pub(super) fn require(&mut self, from: usize, to: usize, amount: Amount) {
        self.arcs.push(Arc {
            from,
            to,
            capacity: amount,
            cost: 0.0,
            gain: 0.0,
            must_be_full: true,
        });
    }

    /// The least cost of a flow that gains `needed`; infinite if there is none.
    ///
    /// The flows' totals fill a convex set. This walks its lower edge to the segment that spans
    /// `needed`, and takes the blend of that segment's ends.
    pub(super) fn least_cost(&self, needed: f64) -> f64 {
        let Some(mut short) = self.best_flow(1.0, 0.0) else { return f64::INFINITY };
        let is_enough = |totals: Totals| totals.gain >= needed * (1.0 - 1e-13);
        if is_enough(short) {
            return short.cost;
        }
        let Some(mut ample) = self.best_flow(0.0, 1.0).filter(|&most| is_enough(most)) else {
            return f64::INFINITY;
        };
        loop {
            let slope = (ample.cost - short.cost) / (ample.gain - short.gain);
            let next = self.best_flow(1.0, slope).expect("prices leave a flow feasible");
            let below = (short.cost - next.cost) - slope * (short.gain - next.gain);
            let rounding = 1e-14 * (short.cost.abs() + ample.cost.abs() + slope.abs() * ample.gain);
            if below <= rounding {
                return ample.cost - slope * (ample.gain - needed).max(0.0);
            }
            *if is_enough(next) { &mut ample } else { &mut short } = next;
        }
    }

    /// The flow with the least `cost × of_cost − gain × of_gain`.
    fn best_flow(&self, of_cost: f64, of_gain: f64) -> Option<Totals> {
        let value = |arc: &Arc| of_cost * arc.cost - of_gain * arc.gain;
        let largest = self.arcs.iter().map(|arc| value(arc).abs()).fold(1e-200, f64::max);
        let scale = (DEAREST / largest).log2().floor().exp2();
        let price =
            |arc: &Arc| if arc.must_be_full { -COMPULSORY } else { (value(arc) * scale) as i128 };
        let prices: Vec<i128> = self.arcs.iter().map(price).collect();
        let mut flows = vec![0; self.arcs.len()];
        while let Some(path) = self.gainful_path(&prices, &flows) {
            let room = |&(arc, sign): &(usize, i128)| match sign {
                1 => self.arcs[arc].capacity - flows[arc],
                _ => flows[arc],
            };
            let amount = path.iter().map(room).min().expect("a path has an arc");
            path.iter().for_each(|&(arc, sign)| flows[arc] += sign * amount);
        }
        let carried = || self.arcs.iter().zip(&flows);
        carried().all(|(arc, &flow)| !arc.must_be_full || flow == arc.capacity).then(|| Totals {
            cost: carried().map(|(arc, &flow)| arc.cost * flow as f64).sum(),
            gain: carried().map(|(arc, &flow)| arc.gain * flow as f64).sum(),
        })
    }

    /// The cheapest path with room, by Bellman and Ford, if it costs less than nothing. Each arc
    /// comes with 1 if it is taken forwards, and −1 if backwards.
    fn gainful_path(&self, prices: &[i128], flows: &[Amount]) -> Option<Vec<(usize, i128)>> {
        let mut labels: Vec<Option<i128>> = vec![None; self.nodes];
        let mut came_by = vec![(0, 0, 0); self.nodes];
        labels[Self::SOURCE] = Some(0);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, arc) in self.arcs.iter().enumerate() {
                let forwards = (flows[index] < arc.capacity).then_some((arc.from, arc.to, 1));
                let backwards = (flows[index] > 0).then_some((arc.to, arc.from, -1));
                for (from, to, sign) in [forwards, backwards].into_iter().flatten() {
                    let Some(label) = labels[from].map(|at| at + sign * prices[index]) else {
                        continue;
                    };
                    if labels[to].is_none_or(|held| label < held) {
                        (labels[to], came_by[to], has_changed) =
                            (Some(label), (from, index, sign), true);
                    }
                }
            }
        }
        labels[Self::SINK].filter(|&cost| cost < 0)?;
        let (mut path, mut node) = (Vec::new(), Self::SINK);
        while node != Self::SOURCE {
            let (from, arc, sign) = came_by[node];
            path.push((arc, sign));
            node = from;
        }
        Some(path)
    }
}
