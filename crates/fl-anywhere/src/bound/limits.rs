//! Prices for the distance limits that cut through a cell.
//!
//! A cell's ceiling lets a client be served from all of the cell if any of it is in reach, which
//! errs by the cell's side. Paying a site for the room that it leaves under a limit keeps the
//! ceiling true at any price of zero or more, and at the right price errs by the side's square.

/// An affine function, by its values at the corners (+, +), (+, −), (−, +) and (−, −).
pub(super) type Corners = [f64; 4];

/// One pass is exact for one limit, and a cell is seldom cut by more than two that bind.
const PASSES: usize = 8;

fn slope([a, b, c, d]: Corners) -> [f64; 2] {
    [a + b - c - d, a - b + c - d]
}

/// Prices for the `rooms`, each a limit less a distance, that level the sum of `gains`.
pub(super) fn prices(gains: impl Iterator<Item = Corners>, rooms: &[Corners]) -> Vec<f64> {
    let mut rise = gains.map(slope).fold([0.0; 2], |sum, [x, y]| [sum[0] + x, sum[1] + y]);
    let mut prices = vec![0.0; rooms.len()];
    for _ in 0..PASSES {
        for (price, &room) in prices.iter_mut().zip(rooms) {
            let [x, y] = slope(room);
            let best = *price - (rise[0] * x + rise[1] * y) / (x * x + y * y);
            if best.is_finite() {
                let change = best.max(0.0) - *price;
                (*price, rise) = (best.max(0.0), [rise[0] + change * x, rise[1] + change * y]);
            }
        }
    }
    prices
}
