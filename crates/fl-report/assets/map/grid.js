// The grid lines and the scale bar.

import { FONT, GREY, INK, drawLabel, figure } from "./style.js";
import { globe, multiplesBetween, roundBelow } from "./view.js";

/** The grid's lines, as `[position on the screen, label]`. */
function gridLines(view) {
  const [left, right] = [view.worldX(0), view.worldX(view.width)];
  const [top, bottom] = [view.worldY(0), view.worldY(view.height)];
  if (!view.isGeographic) {
    const step = roundBelow(240 / view.scale);
    return {
      columns: multiplesBetween(step, left, right).map((x) => [view.screenX(x), figure(x, 10)]),
      rows: multiplesBetween(step, -bottom, -top).map((y) => [view.screenY(-y), figure(y, 10)]),
    };
  }
  const rough = (240 * 360) / view.scale;
  const step = [90, 60, 30].find((degrees) => degrees <= rough) ?? roundBelow(rough);
  const degrees = (value, sides) =>
    `${figure(Math.abs(value), 9)}°${value % 180 === 0 ? "" : sides[value < 0 ? 0 : 1]}`;
  const meridians = multiplesBetween(step, globe.longitude(left), globe.longitude(right));
  const parallels = multiplesBetween(Math.min(step, 30), globe.latitude(bottom), globe.latitude(top));
  return {
    columns: meridians.map((at) => [view.screenX(globe.x(at)), degrees(at - 360 * Math.round(at / 360), "WE")]),
    rows: parallels.map((at) => [view.screenY(globe.y(at)), degrees(at, "SN")]),
  };
}

export function drawGrid(context, view) {
  const { columns, rows } = gridLines(view);
  context.fillStyle = view.isGeographic ? "#18212b0a" : "#e9edf1";
  for (const [x] of columns) context.fillRect(Math.round(x), 0, 1, view.height);
  for (const [y] of rows) context.fillRect(0, Math.round(y), view.width, 1);
  context.font = `10.5px ${FONT}`;
  context.fillStyle = GREY;
  for (const [x, label] of columns) {
    if (x + 9 + context.measureText(label).width < view.width) context.fillText(label, x + 5, view.height - 9);
  }
  for (const [y, label] of rows) if (y > 16 && y < view.height - 60) context.fillText(label, 8, y - 8);
}

/** Drawn on the canvas, so that it stays true however the page is printed. */
export function drawScaleBar(context, view) {
  const length = roundBelow(130 * view.distancePerPixel());
  const width = length / view.distancePerPixel();
  const inMetres = view.isGeographic && length < 1;
  const unit = inMetres ? " m" : view.isGeographic ? " km" : "";
  const y = view.height - 28;
  context.font = `500 12px ${FONT}`;
  drawLabel(context, figure(inMetres ? length * 1000 : length) + unit, 22, y - 10, INK);
  context.lineWidth = 1.5;
  context.strokeStyle = INK;
  context.stroke(new Path2D(`M16 ${y - 6}v6h${width}v-6`));
}
