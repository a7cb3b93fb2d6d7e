// What lies under any plan: land and sea, borders and roads. src/page/map describes the data.

import { Shape, unpackLines } from "./lines.js";
import { BACKGROUND } from "./style.js";
import { clamp, globe, multiplesBetween } from "./view.js";

/** @typedef {import("./view.js").View} View */
/** @typedef {import("./lines.js").PackedLines} PackedLines */
/** @typedef {{ land: Shape, lakes: Shape, borders: Shape }} Layers */

const LAND = "#f8f7f3";
const SEA = "#d9e7f1";
const COAST = "#b3c8d8";
const BORDER = "#b9aebf";
/** Each rank of road's colour and width, from motorways to paths. */
const ROAD_STYLES = [["#d9b98a", 2.2], ["#d3c3a3", 1.7], ["#c9c4b8", 1.3], ["#d0cdc5", 1], ["#dad8d2", 0.8], ["#e2e0db", 0.6]];
/** A backdrop that takes longer to draw is only stretched while the map moves. */
const FLUID_MILLISECONDS = 6;

/** @type {(packed: PackedLines) => Shape} */
const shapeOf = (packed) => new Shape(unpackLines(packed));
/** @type {(layers: Record<string, PackedLines>) => Layers} */
const shapesOf = ({ land, lakes, borders }) => ({ land: shapeOf(land), lakes: shapeOf(lakes), borders: shapeOf(borders) });

export class Backdrop {
  /**
   * @param {{ basemap: ?object, roads: PackedLines[] }} data
   * @param {() => void} onChange
   */
  constructor({ basemap, roads }, onChange) {
    this.basemap = basemap && { area: basemap.area, world: shapesOf(basemap.world), detail: shapesOf(basemap.detail) };
    this.roads = roads.map(shapeOf);
    this.onChange = onChange;
    this.picture = document.createElement("canvas").getContext("2d", { alpha: false });
    /** @type {?{ left: number, top: number, scale: number, milliseconds: number }} */
    this.painted = null;
  }

  /** @type {(context: CanvasRenderingContext2D, view: View) => void} */
  draw(context, view) {
    context.fillStyle = this.basemap ? LAND : BACKGROUND;
    context.fillRect(0, 0, view.width, view.height);
    if (!this.basemap) return;
    this.refresh(context.canvas, view);
    const { left, top, scale } = this.painted;
    const stretch = view.scale / scale;
    context.drawImage(this.picture.canvas, view.screenX(left), view.screenY(top), view.width * stretch, view.height * stretch);
  }

  /** @type {(screen: HTMLCanvasElement, view: View) => void} */
  refresh({ width, height }, view) {
    const { canvas } = this.picture;
    clearTimeout(this.timer);
    if (canvas.width !== width || canvas.height !== height || !this.painted) {
      Object.assign(canvas, { width, height });
      return this.paint(view);
    }
    const { left, top, scale, milliseconds } = this.painted;
    if (left === view.worldX(0) && top === view.worldY(0) && scale === view.scale) return;
    if (milliseconds < FLUID_MILLISECONDS) return this.paint(view);
    this.timer = setTimeout(() => {
      this.paint(view);
      this.onChange();
    }, 100);
  }

  /** @param {View} view */
  paint(view) {
    const [started, context] = [performance.now(), this.picture];
    context.setTransform(context.canvas.width / view.width, 0, 0, context.canvas.height / view.height, 0, 0);
    drawEarth(context, view, this.basemap);
    for (let rank = this.roads.length - 1; rank >= 0; rank--) {
      const [stroke, width] = ROAD_STYLES[Math.min(rank, ROAD_STYLES.length - 1)];
      this.roads[rank].draw(context, view, { stroke, width });
    }
    // A canvas puts off its work until it is read.
    context.getImageData(0, 0, 1, 1);
    this.painted = { left: view.worldX(0), top: view.worldY(0), scale: view.scale, milliseconds: performance.now() - started };
  }
}

/**
 * The world in outline, and over it the plan's surroundings in detail.
 * @type {(context: CanvasRenderingContext2D, view: View, basemap: { area: object, world: Layers, detail: Layers }) => void}
 */
function drawEarth(context, view, { area, world, detail }) {
  const [left, right] = [area.west, area.east].map((longitude) => view.screenX(globe.x(longitude)));
  const [top, bottom] = [area.north, area.south].map((latitude) => view.screenY(globe.y(latitude)));
  if (left > 0 || top > 0 || right < view.width || bottom < view.height) {
    drawLayers(context, view, world, multiplesBetween(1, view.worldX(0) - 2, view.worldX(view.width) + 1));
  }
  context.save();
  context.clip(new Path2D(`M${Math.round(left)} ${Math.round(top)}H${Math.round(right)}V${Math.round(bottom)}H${Math.round(left)}z`));
  drawLayers(context, view, detail, [0]);
  context.restore();
}

/**
 * Coasts are true to about a kilometre, and lakes to several, so both fade on zooming past that.
 * @type {(context: CanvasRenderingContext2D, view: View, layers: Layers, copies: number[]) => void}
 */
function drawLayers(context, view, { land, lakes, borders }, copies) {
  const metresPerPixel = 1000 * view.distancePerPixel();
  const drawCopies = (shape, style) => copies.forEach((turns) => shape.draw(context, view, { ...style, turns }));
  const cover = (fillStyle, globalAlpha) => Object.assign(context, { fillStyle, globalAlpha }).fillRect(0, 0, view.width, view.height);
  cover(SEA, 1);
  drawCopies(land, { fill: LAND, stroke: COAST });
  context.globalAlpha = clamp((metresPerPixel - 150) / 300, 0, 1);
  drawCopies(lakes, { fill: SEA, stroke: COAST });
  context.globalAlpha = 1;
  drawCopies(borders, { stroke: BORDER });
  cover(LAND, clamp(1 - metresPerPixel / 15, 0, 0.7));
  context.globalAlpha = 1;
}
