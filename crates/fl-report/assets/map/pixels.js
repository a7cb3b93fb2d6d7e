// Clients written straight into an image, which is far quicker than a path for each: as specks where
// they are many, and as the cells of a population grid.

import { CELL_OPACITIES } from "./cells.js";
import { SHORT } from "./scene.js";

const pixelLayer = document.createElement("canvas").getContext("2d");
let pixelImage = null;
const SPECK_OPACITY = 205;
const FADED_OPACITY = 36;

/** @type {(colours: string[], opacity: number) => Uint32Array} The pixel for each colour. */
function inksOf(colours, opacity) {
  const values = colours.map((colour) => parseInt(colour.slice(1), 16));
  return new Uint32Array(Uint8Array.from(values.flatMap((rgb) => [rgb >> 16, rgb >> 8, rgb, opacity])).buffer);
}

/** `count` clients are in view. */
export function drawPixels(context, scene, view, isFaded, count) {
  const [width, height] = [Math.ceil(view.width), Math.ceil(view.height)];
  if (pixelImage?.width !== width || pixelImage.height !== height) {
    Object.assign(pixelLayer.canvas, { width, height });
    pixelImage = new ImageData(width, height);
  }
  const pixels = new Uint32Array(pixelImage.data.buffer).fill(0);
  const fill = (left, right, top, bottom, ink, isHatched) => {
    for (let row = Math.max(top, 0); row < bottom && row < height; row++) {
      for (let at = row * width + Math.max(left, 0), end = row * width + Math.min(right, width); at < end; at++) pixels[at] = isHatched && (at - row * width + row) % 4 === 0 ? 0 : ink;
    }
  };
  const [{ x, y, site }, { colours, ofClient }, { cells }] = [scene.clients, scene.paint, scene];
  const inks = (cells ? CELL_OPACITIES : [SPECK_OPACITY]).map((opacity) => inksOf(colours, opacity));
  const faded = inksOf(colours, FADED_OPACITY);
  const least = count > 40000 ? (cells ? 1 : 2) : 3;
  for (let client = 0; client < x.length; client++) {
    const ink = (isFaded(site[client]) ? faded : inks[cells?.opacity[client] ?? 0])[ofClient[client]];
    const left = Math.round(cells ? view.screenX(cells.left[client]) : view.screenX(x[client]) - least / 2);
    const top = Math.round(cells ? view.screenY(cells.top[client]) : view.screenY(y[client]) - least / 2);
    if (left >= width || top >= height) continue;
    const right = cells ? Math.round(view.screenX(cells.right[client])) : left;
    const bottom = cells ? Math.round(view.screenY(cells.bottom[client])) : top;
    // A pale red might be taken for a site's colour.
    const isHatched = site[client] === SHORT && right - left > 3;
    if (right + least > 0) fill(left, Math.max(right, left + least), top, Math.max(bottom, top + least), ink, isHatched);
  }
  pixelLayer.putImageData(pixelImage, 0, 0);
  context.imageSmoothingEnabled = false;
  context.drawImage(pixelLayer.canvas, 0, 0);
  context.imageSmoothingEnabled = true;
}
