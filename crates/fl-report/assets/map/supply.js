// Draws the suppliers, and their shipments to the sites.

import { GREY, INK } from "./style.js";

/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {import("./view.js").View} View */

/** @type {(context: CanvasRenderingContext2D, scene: Scene, view: View, isFaded: (site: number) => boolean) => void} */
export function drawShipments(context, { supply, sites }, view, isFaded) {
  const largest = supply.shipments.reduce((most, [, , amount]) => Math.max(most, amount), 0);
  for (const [supplier, site, amount] of supply.shipments) {
    context.beginPath();
    context.moveTo(view.screenX(supply.x[supplier]), view.screenY(supply.y[supplier]));
    context.lineTo(view.screenX(sites.x[site]), view.screenY(sites.y[site]));
    context.lineWidth = 1 + 3 * Math.sqrt(amount / largest);
    context.strokeStyle = INK + (isFaded(site) ? "18" : "80");
    context.stroke();
  }
}

/**
 * One that an open site would hide stands just above it. `open` holds `[site, x, y]`.
 * @type {(context: CanvasRenderingContext2D, scene: Scene, view: View, open: number[][]) => void}
 */
export function drawSuppliers(context, { supply }, view, open) {
  supply.x.forEach((x, supplier) => {
    const [left, top] = [view.screenX(x), view.screenY(supply.y[supplier])];
    const over = open.find(([, x, y]) => Math.abs(x - left) < 10 && Math.abs(y - top) < 10);
    const triangle = new Path2D(`M${left} ${over ? over[2] - 24 : top - 9}l8.5 15h-17z`);
    const ships = supply.load[supplier] > 0;
    Object.assign(context, { fillStyle: ships ? INK : "#fff", strokeStyle: ships ? "#fff" : GREY, lineWidth: 1.5 });
    context.fill(triangle);
    context.stroke(triangle);
  });
}
