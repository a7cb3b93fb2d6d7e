// Draws the goods that go from site to site, and from a supplier straight to a client.

import { INK } from "./style.js";

/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {import("./view.js").View} View */

/** More direct lanes than this would hide the plan; they appear on zooming in. */
const MOST_DIRECT_LANES = 1200;

/** @type {(context: CanvasRenderingContext2D, scene: Scene, view: View, isFaded: (site: number) => boolean) => void} */
export function drawTransfers(context, { transfers, sites }, view, isFaded) {
  const largest = transfers.reduce((most, [, , amount]) => Math.max(most, amount), 0);
  for (const [from, to, amount] of transfers) {
    const [[x, y], [toX, toY]] = [from, to].map((site) => [view.screenX(sites.x[site]), view.screenY(sites.y[site])]);
    const [length, width] = [Math.hypot(toX - x, toY - y), 1 + 2.5 * Math.sqrt(amount / largest)];
    context.save();
    context.translate(x, y);
    context.rotate(Math.atan2(toY - y, toX - x));
    context.fillStyle = `#24476e${isFaded(from) && isFaded(to) ? "18" : "c0"}`;
    // The head stands past the middle, so that lanes which run both ways show both.
    const head = length > 30 ? `M${0.6 * length} 0l-10 ${3 + width}v${-6 - 2 * width}z` : "";
    context.fill(new Path2D(`M0 ${-width / 2}h${length}v${width}H0z${head}`));
    context.restore();
  }
}

/** @type {(context: CanvasRenderingContext2D, scene: Scene, view: View, isFaded: boolean) => void} */
export function drawDirectLanes(context, { direct, supply, clients }, view, isFaded) {
  const shown = direct.filter(([client]) => view.shows(view.screenX(clients.x[client]), view.screenY(clients.y[client]), 10));
  if (shown.length > MOST_DIRECT_LANES) return;
  context.beginPath();
  for (const [client, supplier] of shown) {
    context.moveTo(view.screenX(supply.x[supplier]), view.screenY(supply.y[supplier]));
    context.lineTo(view.screenX(clients.x[client]), view.screenY(clients.y[client]));
  }
  context.setLineDash([4, 3]);
  Object.assign(context, { lineWidth: 1, strokeStyle: INK + (isFaded ? "18" : "70") }).stroke();
  context.setLineDash([]);
}
