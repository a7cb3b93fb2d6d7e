// The cells of a population grid, made ready to draw.

import { globe, plane } from "./view.js";

/** The opacities of a cell, from the emptiest to the fullest. */
export const CELL_OPACITIES = [70, 105, 140, 175, 210, 245];

/**
 * The edges of each client's cell in the world, and its position among the opacities.
 * @param {{ cells: ?object, clients: object, is_geographic: boolean }} plan As src/page/map/cells.rs gives it.
 */
export function prepareCells({ cells, clients, is_geographic }) {
  if (!cells) return null;
  const { size, latitude, spread, east, north, parts } = cells;
  const [projection, count] = [is_geographic ? globe : plane, clients.x.length];
  const [left, right, top, bottom] = [0, 0, 0, 0].map(() => new Float64Array(count));
  const narrowing = (y) => Math.cos((y * Math.PI) / 180);
  for (let at = 0; at < count; at++) {
    const [x, y] = [clients.x[at] + ((east[at] ?? 0) * size[0]) / parts, clients.y[at] + ((north[at] ?? 0) * size[1]) / parts];
    // The centres are rounded, so the cells overlap a little to leave no seams.
    const half = spread * (east.length ? 0.53 : 0.5);
    const across = half * size[0] * (latitude === null ? 1 : narrowing(latitude) / narrowing(y));
    left[at] = projection.x(x - across);
    right[at] = projection.x(x + across);
    top[at] = projection.y(y + half * size[1]);
    bottom[at] = projection.y(y - half * size[1]);
  }
  // People gather so unevenly that only steps by ratio show both a village and a city.
  const sorted = Float64Array.from(clients.demand).sort();
  const [least, most] = [0.02, 0.995].map((share) => Math.log(sorted[Math.floor(share * count)] || Number.MIN_VALUE));
  const shade = (demand) => (most > least ? Math.floor((CELL_OPACITIES.length * (Math.log(demand) - least)) / (most - least)) : Infinity);
  const opacity = Uint8Array.from(clients.demand, (demand) => Math.max(0, Math.min(CELL_OPACITIES.length - 1, shade(demand))));
  return { left, right, top, bottom, opacity };
}
