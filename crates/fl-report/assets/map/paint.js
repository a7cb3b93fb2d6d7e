// The ways to colour a plan: by site, by how far each client is from its site, and by the share captured.

import { DIRECT, NONE, SHORT } from "./scene.js";
import { GREY, INK, MUTED, RED, figure } from "./style.js";
import { roundBelow } from "./view.js";

/** @typedef {import("./scene.js").Scene} Scene */
/**
 * @typedef {object} Paint
 * @property {string[]} colours
 * @property {Uint8Array} ofClient Each client's position in `colours`.
 * @property {(site: number) => string} ofSite
 * @property {{ colour: string, name: string }[]} keys What the legend gains.
 */

/** From near to far. Each is darker than the last, so the order survives grey print. */
const RAMP = ["#b5dcc0", "#e9c45c", "#e8843c", "#b83a73", "#45136b"];
/** Keeping colours takes time as the square of the open sites. */
const MOST_KEPT_COLOURS = 3000;

/** @type {(scene: Scene, colours: string[], position: (client: number) => number) => Omit<Paint, "keys" | "ofSite">} */
function paintClients({ clients }, colours, position) {
  const siteless = { [NONE]: colours.length, [SHORT]: colours.length + 1, [DIRECT]: colours.length + 2 };
  const ofClient = new Uint8Array(clients.site.map((site, client) => (site < 0 ? siteless[site] : position(client))));
  return { colours: [...colours, GREY, RED, INK], ofClient };
}

/**
 * Gives the sites that were open `before` their colours again, and each of the others the colour
 * whose nearest use is farthest.
 * @type {(scene: Scene, before: Scene) => Scene}
 */
export function keepColours(scene, before) {
  const known = new Map(before.open.map((site) => [before.sites.id[site], before.sites.colour[site]]));
  const { id, x, y } = scene.sites;
  const coloured = scene.open.filter((site) => known.has(id[site]));
  if (!coloured.length || scene.open.length > MOST_KEPT_COLOURS) return scene;
  const colour = (scene.sites.colour = [...scene.sites.colour]);
  for (const site of coloured) colour[site] = known.get(id[site]);
  for (const site of scene.open.filter((site) => !known.has(id[site]))) {
    const room = scene.palette.map(() => Infinity);
    for (const other of coloured) {
      room[colour[other]] = Math.min(room[colour[other]], (x[other] - x[site]) ** 2 + (y[other] - y[site]) ** 2);
    }
    colour[site] = room.indexOf(Math.max(...room));
    coloured.push(site);
  }
  return scene;
}

/** @type {(scene: Scene) => Paint} */
export function paintBySite(scene) {
  const { palette, sites, clients } = scene;
  const painted = paintClients(scene, palette, (client) => sites.colour[clients.site[client]]);
  return { ...painted, ofSite: (site) => palette[sites.colour[site]], keys: [] };
}

/** @type {(scene: Scene) => Paint} */
export function paintByDistance(scene) {
  const { distance, site } = scene.clients;
  const farthest = distance.reduce((most, value, client) => (site[client] < 0 ? most : Math.max(most, value)), 0) || 1;
  const power = roundBelow(farthest / RAMP.length / 2);
  const step = power * Math.ceil(farthest / RAMP.length / power);
  const band = (value) => Math.min(RAMP.length - 1, Math.max(0, Math.ceil(value / step - 1e-9) - 1));
  const keys = RAMP.slice(0, band(farthest) + 1).map((colour, at) => ({
    colour,
    name: scene.distance_pattern.replace("#", `${figure(at * step)}–${figure((at + 1) * step)}`),
  }));
  return { ...paintClients(scene, RAMP, (client) => band(distance[client])), ofSite: () => MUTED, keys };
}

/** @type {(scene: Scene) => Paint} */
export function paintByShare(scene) {
  const keys = RAMP.map((colour, at) => ({ colour, name: `${20 * at}–${20 * (at + 1)}%` }));
  const band = (client) => Math.min(RAMP.length - 1, Math.floor(RAMP.length * scene.clients.captured[client]));
  return { ...paintClients(scene, RAMP, band), ofSite: () => MUTED, keys };
}
