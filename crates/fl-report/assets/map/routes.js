// The routes by road between sites and clients. Those of one site share stretches, as a tree.

import { Shape, unpackLines } from "./lines.js";
import { INK } from "./style.js";

/** @typedef {import("./view.js").View} View */
/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {{ site: number, distance: number, last: number }} Route */

/** With more stretches than this, only the routes that are pointed at are drawn. */
const MOST_STRETCHES = 12000;

export class Routes {
  /** @param {{ stretches: import("./lines.js").PackedLines, previous: number[], ends: number[][] }} data */
  constructor({ stretches, previous, ends }) {
    this.lines = unpackLines(stretches);
    this.previous = previous;
    /** @type {Map<number, Route[]>} */
    this.ofClient = new Map();
    for (const [client, site, distance, last] of ends) {
      this.ofClient.set(client, [...this.of(client), { site, distance, last }]);
    }
    /** @type {Map<number, Shape>} */
    this.trees = new Map();
  }

  /** @type {(client: number) => Route[]} */
  of(client) {
    return this.ofClient.get(client) ?? [];
  }

  /**
   * The stretches from `last` back to the site, or to one in `seen`, to which they are added.
   * @type {(last: number, seen?: Set<number>) => import("./lines.js").Line[]}
   */
  stretchesTo(last, seen = new Set()) {
    const lines = [];
    for (let stretch = last; stretch >= 0 && !seen.has(stretch); stretch = this.previous[stretch]) {
      seen.add(stretch);
      lines.push(this.lines[stretch]);
    }
    return lines;
  }

  /** @type {(scene: Scene, site: number) => Shape} */
  treeOf(scene, site) {
    if (!this.trees.has(site)) {
      const seen = new Set();
      const served = [...this.ofClient].flatMap(([client, routes]) =>
        routes.filter((route) => route.site === site && scene.partsOf(client).length),
      );
      this.trees.set(site, new Shape(served.flatMap((route) => this.stretchesTo(route.last, seen))));
    }
    return this.trees.get(site);
  }

  /** @type {(context: CanvasRenderingContext2D, scene: Scene, view: View, focus: ?number) => void} */
  drawTrees(context, scene, view, focus) {
    const sites = focus !== null ? [focus] : this.lines.length <= MOST_STRETCHES ? scene.open : [];
    for (const site of sites) {
      this.treeOf(scene, site).draw(context, view, { stroke: `${scene.paint.ofSite(site)}70`, width: 1 });
    }
  }

  /** @type {(context: CanvasRenderingContext2D, scene: Scene, view: View, client: number) => void} */
  drawRoutesOf(context, { sites, clients }, view, client) {
    for (const { site, last } of this.of(client)) {
      const roads = this.stretchesTo(last).reverse().flat();
      const route = new Shape([[sites.x[site], sites.y[site], ...roads, clients.x[client], clients.y[client]]]);
      route.draw(context, view, { stroke: "#fff", width: 6.5 });
      route.draw(context, view, { stroke: INK, width: 3 });
    }
  }
}
