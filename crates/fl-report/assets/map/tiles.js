// Map tiles. Nothing is fetched until the reader gives them a source.

import { clamp, multiplesBetween } from "./view.js";

/** @typedef {import("./view.js").View} View */

export const PUBLIC_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
/** OpenStreetMap's tile policy asks for a Referer, which only a page from a web server can send. */
export const MAY_USE_PUBLIC_TILES = ["http:", "https:"].includes(location.protocol) && origin !== "null";

/** @type {(source: string) => string} */
export const hostOf = (source) => source.match(/^https?:\/\/([^/]+)/i)?.[1] ?? "";
/** @type {(source: string) => boolean} */
export const isPublic = (source) => /(^|\.)(openstreetmap|osm)\.org\.?(:\d+)?$/i.test(hostOf(source));

/**
 * Why `source` may not be asked for tiles, if it may not.
 * @type {(source: string) => ?string}
 */
function objectionTo(source) {
  if (isPublic(source) && !MAY_USE_PUBLIC_TILES) return "OpenStreetMap’s tiles may not be used from a file";
  const isTemplate = hostOf(source) && ["{z}", "{x}", "{y}"].every((part) => source.includes(part));
  return isTemplate ? null : "Give a tile server’s address below";
}

export class Tiles {
  static KEPT = 400;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    this.setSource(null);
  }

  /** @param {?string} source An address with `{z}`, `{x}` and `{y}` in it, or null for no tiles. */
  setSource(source) {
    /** @type {?string} What to tell the reader. */
    this.failure = source === null ? null : objectionTo(source);
    this.source = this.failure ? null : source;
    /** @type {Map<string, ?ImageBitmap>} Null until a tile has come, and if it never does. */
    this.images = new Map();
    this.isRefused = false;
  }

  /** @type {(context: CanvasRenderingContext2D, view: View) => void} */
  draw(context, view) {
    if (!this.source) return;
    const zoom = clamp(Math.round(Math.log2(view.scale / 256)), 0, 19);
    const count = 2 ** zoom;
    const span = (from, to) => multiplesBetween(1, Math.floor(from * count), to * count);
    const edgeX = (column) => Math.round(view.screenX(column / count));
    const edgeY = (row) => Math.round(view.screenY(row / count));
    const wanted = [];
    for (const row of span(Math.max(0, view.worldY(0)), Math.min(1 - 1e-12, view.worldY(view.height)))) {
      for (const column of span(view.worldX(0), view.worldX(view.width))) {
        const tile = [zoom, ((column % count) + count) % count, row];
        const box = [edgeX(column), edgeY(row), edgeX(column + 1) - edgeX(column), edgeY(row + 1) - edgeY(row)];
        wanted.push(this.address(...tile));
        this.drawTile(context, tile, box);
      }
    }
    // Waiting for the map to rest spares the server the levels that a zoom passes through.
    clearTimeout(this.timer);
    const { images } = this;
    this.timer = setTimeout(() => images === this.images && wanted.forEach((address) => this.load(address)), 150);
  }

  /**
   * Draws a tile, or until it comes the matching part of a coarser one. It is paled, for the plan to stand out.
   * @type {(context: CanvasRenderingContext2D, tile: number[], box: number[]) => void}
   */
  drawTile(context, [zoom, column, row], box) {
    for (let up = 0; up <= Math.min(zoom, 5); up++) {
      const image = this.images.get(this.address(zoom - up, column >> up, row >> up));
      if (!image) continue;
      const parts = 2 ** up;
      const size = image.width / parts;
      context.drawImage(image, (column % parts) * size, (row % parts) * size, size, size, ...box);
      context.fillStyle = "#fff6";
      context.fillRect(...box);
      return;
    }
  }

  /** @type {(zoom: number, column: number, row: number) => string} */
  address(zoom, column, row) {
    return this.source.replace("{z}", zoom).replace("{x}", column).replace("{y}", row);
  }

  /** @type {(address: string) => Promise<void>} */
  async load(address) {
    const { images } = this;
    if (images.has(address) || this.isRefused) return;
    if (images.size >= Tiles.KEPT) images.delete(images.keys().next().value);
    images.set(address, null);
    const { image, status } = await fetchTile(address);
    if (images !== this.images) return;
    if (image) images.set(address, image);
    else if (!this.isRefused) this.noteFailure(status);
    this.onChange();
  }

  /** @param {?number} status */
  noteFailure(status) {
    this.isRefused = [401, 403, 418, 429].includes(status);
    const cause = status === null ? "no answer that this page may read" : status < 300 ? "not an image" : `HTTP ${status}`;
    this.failure = `${this.isRefused ? "The tile server refused" : "Some tiles could not be loaded"} (${cause})`;
  }
}

/**
 * Not through an image element, which would show the picture that comes with a refusal.
 * @type {(address: string) => Promise<{ image: ?ImageBitmap, status: ?number }>}
 */
async function fetchTile(address) {
  const response = await fetch(address, { referrerPolicy: "origin", credentials: "omit" }).catch(() => null);
  const image = response?.ok ? await response.blob().then(createImageBitmap).catch(() => null) : null;
  return { image, status: response?.status ?? null };
}
