// The map's data, made ready to draw. Its columns are described in src/page/map.

import { prepareCells } from "./cells.js";
import { Routes } from "./routes.js";
import { globe, plane } from "./view.js";

/** @typedef {ReturnType<typeof prepareScene> & { paint: import("./paint.js").Paint }} Scene */
/** @typedef {{ site: number } | { client: number } | { supplier: number }} Target What is pointed at. */

/** Values of a site's `colour` and a client's `site` that are not positions. */
export const NONE = -1;
export const SHORT = -2;
const HIDDEN = -3;
export const DIRECT = -4;

/** `plan` is left as it is, so that it can be shown again. */
export function prepareScene(plan) {
  const projection = plan.is_geographic ? globe : plane;
  const projected = (layer) =>
    layer && { ...layer, x: new Float64Array(layer.x).map(projection.x), y: new Float64Array(layer.y).map(projection.y) };
  const [sites, clients, supply] = [plan.sites, plan.clients, plan.supply].map(projected);
  const [data, layers] = [{ ...plan, sites, clients, supply }, [sites, clients, supply].filter(Boolean)];
  for (const list of ["required", "forbidden", "competitors"]) sites[list] = new Set(sites[list]);
  clients.site = new Int32Array(clients.site);
  const positions = [...sites.id.keys()];
  const open = positions.filter((site) => sites.colour[site] >= 0);
  open.sort((a, b) => sites.load[b] - sites.load[a]);
  const largest = clients.demand.reduce((most, demand) => Math.max(most, demand), 0);
  const isUniform = clients.demand.every((demand) => demand === largest);
  clients.size = new Float32Array(clients.demand).map((demand) => (isUniform ? 0.25 : Math.sqrt(demand / largest)));
  clients.meanArea = clients.size.reduce((sum, size) => sum + size * size, 0) / clients.size.length;
  const [sharesOf, directOf] = [data.shares, data.direct].map(groupShares);
  const whole = (client) => (clients.site[client] < 0 ? [] : [[clients.site[client], 1, clients.distance[client]]]);
  let hulls = null;
  return {
    ...data,
    layers,
    cells: prepareCells(plan),
    rings: [],
    moved: new Set(),
    /** @type {(site: number) => number} The size that is drawn for all those of a site. */
    markerOf: (site) => {
      const isHere = (other) => sites.colour[other] !== HIDDEN && sites.x[other] === sites.x[site] && sites.y[other] === sites.y[site];
      return isHere(site) ? site : positions.find(isHere);
    },
    open,
    closed: positions.filter((site) => [NONE, SHORT].includes(sites.colour[site])),
    /** @type {(client: number) => number[][]} The `[site, share, distance]` of each site that serves it. */
    partsOf: (client) => sharesOf.get(client) ?? whole(client),
    /** @type {(client: number) => number[][]} The same of each supplier that delivers to it. */
    directPartsOf: (client) => directOf.get(client) ?? [],
    routes: data.routes && new Routes(data.routes),
    // Many clients have none until the reader zooms in. By road, a site's clients are no convex set.
    territories: () => (hulls ??= data.routes ? new Map() : territories(data, open)),
  };
}

/** For each client that is split or short: its `[site, share, distance]` parts. */
function groupShares(shares) {
  const groups = new Map();
  for (const [client, ...part] of shares) {
    if (!groups.has(client)) groups.set(client, []);
    groups.get(client).push(part);
  }
  return groups;
}

/** The convex hull of each open site and its clients. */
function territories({ sites, clients, is_geographic }, open) {
  const members = new Map(open.map((site) => [site, [[sites.x[site], sites.y[site]]]]));
  clients.site.forEach((site, client) => {
    // A client reached the other way round the globe would stretch the hull across the map.
    if (site < 0 || (is_geographic && Math.abs(clients.x[client] - sites.x[site]) > 0.5)) return;
    members.get(site).push([clients.x[client], clients.y[client]]);
  });
  return new Map([...members].map(([site, points]) => [site, convexHull(points)]));
}

/** Andrew's monotone chain. */
function convexHull(points) {
  points.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const turn = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  const chain = () => {
    const kept = [];
    for (const point of points) {
      while (kept.length > 1 && turn(kept.at(-2), kept.at(-1), point) <= 0) kept.pop();
      kept.push(point);
    }
    return kept.slice(0, -1);
  };
  const lower = chain();
  points.reverse();
  return lower.concat(chain());
}

/**
 * The site, or else the supplier or client, nearest to a point of the screen and within `reach` of it.
 * With `prefersSites`, any site in reach goes before the rest, the nearest first.
 */
export function pick(scene, view, x, y, reach, prefersSites = false) {
  const [worldX, worldY] = [view.worldX(x), view.worldY(y)];
  const nearest = (layer, candidates) => {
    let best = { index: -1, square: (reach / view.scale) ** 2 };
    for (const index of candidates) {
      const square = (layer.x[index] - worldX) ** 2 + (layer.y[index] - worldY) ** 2;
      if (square < best.square) best = { index, square };
    }
    return best;
  };
  const open = nearest(scene.sites, scene.open);
  const closed = nearest(scene.sites, scene.closed);
  if (prefersSites && closed.square < open.square) return { site: closed.index };
  if (open.index >= 0) return { site: open.index };
  const supplier = nearest(scene.supply, scene.supply?.x.keys() ?? []);
  if (supplier.index >= 0) return { supplier: supplier.index };
  const client = nearest(scene.clients, scene.clients.x.keys());
  // A site that stands on a client is found by pointing at its corner.
  const isOnClient = client.square === closed.square && client.square < (4 / view.scale) ** 2;
  if (closed.index >= 0 && closed.square <= client.square && !isOnClient) return { site: closed.index };
  if (client.index >= 0) return { client: client.index };
  const { left, right, top, bottom } = scene.cells ?? {};
  const cell = left?.findLastIndex((edge, at) => edge <= worldX && worldX < right[at] && top[at] <= worldY && worldY < bottom[at]);
  return cell >= 0 ? { client: cell } : null;
}
