// What lies under and around the plan: grid lines, map tiles and the scale bar.

const BACKGROUND = "#fbfcfd";
const FONT = getComputedStyle(document.body).fontFamily;

const figure = (value, digits = 6) =>
  value.toLocaleString("en-US", { maximumSignificantDigits: digits }).replace("-", "−");

/** Text with a halo, so that it reads over anything. */
function drawLabel(context, text, x, y, colour) {
  context.lineWidth = 3.5;
  context.strokeStyle = "#ffffffe6";
  context.strokeText(text, x, y);
  context.fillStyle = colour;
  context.fillText(text, x, y);
}

function multiplesBetween(step, low, high) {
  const first = Math.ceil(low / step);
  const count = clamp(Math.floor(high / step) - first + 1, 0, 60) || 0;
  return Array.from({ length: count }, (_, at) => (first + at) * step + 0);
}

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

function drawGrid(context, view) {
  const { columns, rows } = gridLines(view);
  context.fillStyle = "#e9edf1";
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
function drawScaleBar(context, view) {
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

/** Map tiles. Nothing is fetched until the reader gives them a source. */
class Tiles {
  static KEPT = 400;

  constructor(onChange) {
    this.onChange = onChange;
    this.setSource(null);
  }

  /** `source` is an address with `{z}`, `{x}` and `{y}` in it, or null for no tiles. */
  setSource(source) {
    this.source = source;
    this.images = new Map();
    this.hasFailed = false;
  }

  /** Returns whether any tile was drawn. */
  draw(context, view) {
    if (!this.source) return false;
    const zoom = clamp(Math.round(Math.log2(view.scale / 256)), 0, 19);
    const count = 2 ** zoom;
    const span = (from, to) => multiplesBetween(1, Math.floor(from * count), to * count);
    const edgeX = (column) => Math.round(view.screenX(column / count));
    const edgeY = (row) => Math.round(view.screenY(row / count));
    const wanted = [];
    let hasDrawn = false;
    context.globalAlpha = 0.6;
    for (const row of span(Math.max(0, view.worldY(0)), Math.min(1 - 1e-12, view.worldY(view.height)))) {
      for (const column of span(view.worldX(0), view.worldX(view.width))) {
        const tile = [zoom, ((column % count) + count) % count, row];
        const box = [edgeX(column), edgeY(row), edgeX(column + 1) - edgeX(column), edgeY(row + 1) - edgeY(row)];
        wanted.push(this.address(...tile));
        hasDrawn = this.drawTile(context, tile, box) || hasDrawn;
      }
    }
    context.globalAlpha = 1;
    // Waiting for the map to rest spares the server the levels that a zoom passes through.
    clearTimeout(this.timer);
    const { images } = this;
    this.timer = setTimeout(() => images === this.images && wanted.forEach((address) => this.fetch(address)), 150);
    return hasDrawn;
  }

  /** Draws a tile, or until it comes the matching part of a coarser one. */
  drawTile(context, [zoom, column, row], box) {
    for (let up = 0; up <= Math.min(zoom, 5); up++) {
      const image = this.images.get(this.address(zoom - up, column >> up, row >> up));
      if (!image?.complete || !image.naturalWidth) continue;
      const parts = 2 ** up;
      const size = image.naturalWidth / parts;
      context.drawImage(image, (column % parts) * size, (row % parts) * size, size, size, ...box);
      return true;
    }
    return false;
  }

  address(zoom, column, row) {
    return this.source.replace("{z}", zoom).replace("{x}", column).replace("{y}", row);
  }

  fetch(address) {
    if (this.images.has(address)) return;
    if (this.images.size >= Tiles.KEPT) this.images.delete(this.images.keys().next().value);
    const image = new Image();
    image.onload = image.onerror = ({ type }) => {
      this.hasFailed = type === "error";
      this.onChange();
    };
    image.src = address;
    this.images.set(address, image);
  }
}
