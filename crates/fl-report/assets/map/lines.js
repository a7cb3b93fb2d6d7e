// Lines on the globe, as src/page/map/lines.rs packs them, and paths that draw them at any zoom.

import { globe } from "./view.js";

/** @typedef {{ unit: number, text: string }} PackedLines */
/** @typedef {number[]} Line World coordinates, x and y in turn. */
/** @typedef {import("./view.js").View} View */

/** @type {(packed: PackedLines) => Line[]} */
export function unpackLines({ unit, text }) {
  const lines = [];
  const place = [0, 0];
  let [line, step, weight] = [[], 0, 1];
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 63;
    if (digit < 0) {
      lines.push(line);
      line = [];
      continue;
    }
    step += (digit % 32) * weight;
    weight *= 32;
    if (digit >= 32) continue;
    const axis = line.length % 2;
    place[axis] += step % 2 ? -(step + 1) / 2 : step / 2;
    line.push((axis ? globe.y : globe.x)(place[axis] * unit));
    [step, weight] = [0, 1];
  }
  return lines;
}

/** Lines as one path. A canvas keeps few digits, so they are counted from the first point. */
export class Shape {
  static UNITS = 2 ** 12;

  /** @param {Line[]} lines */
  constructor(lines) {
    [this.x, this.y] = lines.find((line) => line.length) ?? [0, 0];
    this.path = new Path2D();
    for (const line of lines) {
      for (let at = 0; at < line.length; at += 2) {
        this.path[at ? "lineTo" : "moveTo"]((line[at] - this.x) * Shape.UNITS, (line[at + 1] - this.y) * Shape.UNITS);
      }
    }
  }

  /**
   * `width` is in pixels, and `turns` moves the shape round the globe.
   * @param {CanvasRenderingContext2D} context
   * @param {View} view
   * @param {{ fill?: string, stroke?: string, width?: number, turns?: number }} style
   */
  draw(context, view, { fill, stroke, width = 1, turns = 0 }) {
    const scale = view.scale / Shape.UNITS;
    context.save();
    context.transform(scale, 0, 0, scale, view.screenX(this.x + turns), view.screenY(this.y));
    Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth: width / scale, lineJoin: "round" });
    if (fill) context.fill(this.path, "evenodd");
    if (stroke) context.stroke(this.path);
    context.restore();
  }
}
