// The projection and the camera.
//
// World coordinates grow rightwards and downwards. On the globe they are Web Mercator's, in
// which the equator is 1 long; longitudes may run past 180, so that a map can span that line.

const EQUATOR_KM = 2 * Math.PI * 6371.0088;
const RADIANS = Math.PI / 180;

export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

export const globe = {
  x: (longitude) => longitude / 360 + 0.5,
  y: (latitude) => 0.5 - Math.asinh(Math.tan(clamp(latitude, -89.5, 89.5) * RADIANS)) / (2 * Math.PI),
  longitude: (x) => (x - 0.5) * 360,
  latitude: (y) => Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / RADIANS,
};
export const plane = { x: (x) => x, y: (y) => -y };

/** The greatest of 1, 2, 5, 10… (and their tenths) that is at most `limit`. */
export function roundBelow(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((multiple) => multiple * power <= limit) ?? 1);
}

export function multiplesBetween(step, low, high) {
  const first = Math.ceil(low / step);
  const count = clamp(Math.floor(high / step) - first + 1, 0, 60) || 0;
  return Array.from({ length: count }, (_, at) => (first + at) * step + 0);
}

export class View {
  /** `layers` hold the points that "show everything" must show. */
  constructor(layers, isGeographic) {
    this.isGeographic = isGeographic;
    this.isFitted = true;
    this.enclose(layers);
  }

  /** @param {{ x: Float64Array, y: Float64Array }[]} layers */
  enclose(layers) {
    const box = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
    for (const { x, y } of layers) {
      for (let at = 0; at < x.length; at++) {
        box.left = Math.min(box.left, x[at]);
        box.right = Math.max(box.right, x[at]);
        box.top = Math.min(box.top, y[at]);
        box.bottom = Math.max(box.bottom, y[at]);
      }
    }
    this.box = box;
  }

  resize(width, height) {
    Object.assign(this, { width, height });
    if (this.isFitted) this.fit();
  }

  fit() {
    const { left, right, top, bottom } = this.box;
    const margin = Math.min(44, this.width / 12, this.height / 12);
    const scale = Math.min(
      (this.width - 2 * margin) / (right - left),
      (this.height - 2 * margin) / (bottom - top),
    );
    // A single point has no extent to fit.
    this.fittedScale = Number.isFinite(scale) ? scale : this.isGeographic ? 2 ** 20 : 100;
    this.scale = this.fittedScale;
    this.x = (left + right) / 2;
    this.y = (top + bottom) / 2;
    this.isFitted = true;
  }

  screenX(x) {
    return (x - this.x) * this.scale + this.width / 2;
  }

  screenY(y) {
    return (y - this.y) * this.scale + this.height / 2;
  }

  worldX(x) {
    return (x - this.width / 2) / this.scale + this.x;
  }

  worldY(y) {
    return (y - this.height / 2) / this.scale + this.y;
  }

  shows(x, y, margin) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  pan(right, down) {
    this.x -= right / this.scale;
    this.y -= down / this.scale;
    this.isFitted = false;
  }

  /** Puts a point of the world in the middle, with all within `reach` of it in view. */
  centre(x, y, reach) {
    const scale = (0.4 * Math.min(this.width, this.height)) / reach;
    Object.assign(this, { x, y, scale: clamp(scale, this.fittedScale / 2, this.fittedScale * (reach ? 200 : 8)), isFitted: false });
  }

  /** Zooms about a point of the screen, which stays where it is. */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const [worldX, worldY] = [this.worldX(x), this.worldY(y)];
    const widest = Math.min(this.fittedScale / 8, this.isGeographic ? 512 : Infinity);
    const closest = Math.max(this.fittedScale, this.isGeographic ? 2 ** 28 : this.fittedScale * 1e4);
    this.scale = clamp(this.scale * factor, widest, closest);
    this.pan(x - this.screenX(worldX), y - this.screenY(worldY));
  }

  /** Kilometres at the middle of the map, or the plane's own units. */
  distancePerPixel() {
    const stretch = this.isGeographic ? EQUATOR_KM * Math.cos(globe.latitude(this.y) * RADIANS) : 1;
    return stretch / this.scale;
  }
}
