// Draws the plan: territories or routes, clients and sites.

import { drawDirectLanes, drawTransfers } from "./lanes.js";
import { drawPixels } from "./pixels.js";
import { SHORT } from "./scene.js";
import { FONT, GREY, INK, MUTED, RED, drawLabel } from "./style.js";
import { drawShipments, drawSuppliers } from "./supply.js";
import { clamp } from "./view.js";

/** With more in view than this, clients are written straight into pixels. */
const MOST_DISCS = 3000;
const MOST_LINKS = 1200;
const MOST_TERRITORIES = 400;
const MOST_MARKERS = 1500;
/** The busiest sites in view are named, as far as there is room. */
const MOST_LABELS = 150;
/** Clients are named when no more than this many are in view. */
const MOST_CLIENT_LABELS = 60;
/** Closed sites, and clients left short, are named when no more than this many are in view. */
const MOST_MINOR_LABELS = 10;

/** `focus` is the open site to single out, and `traveller` the client whose route to show. */
export function drawPlan(context, scene, view, { focus, traveller }) {
  const { clients, routes } = scene;
  const inView = [];
  let count = 0;
  for (let client = 0; client < clients.x.length; client++) {
    const isShown = view.shows(view.screenX(clients.x[client]), view.screenY(clients.y[client]), 10);
    if (isShown && count++ < MOST_DISCS) inView.push(client);
  }
  const isFaded = (site) => focus !== null && site !== focus;
  routes?.drawTrees(context, scene, view, focus);
  if (count > MOST_DISCS || scene.cells) {
    drawPixels(context, scene, view, isFaded, count);
  } else {
    drawTerritories(context, scene, view, isFaded);
    if (count <= MOST_LINKS && !routes) drawLinks(context, scene, view, isFaded, inView);
    drawDiscs(context, scene, view, isFaded, inView);
  }
  if (scene.supply) drawDirectLanes(context, scene, view, focus !== null);
  if (scene.supply) drawShipments(context, scene, view, isFaded);
  drawTransfers(context, scene, view, isFaded);
  if (traveller !== null) routes.drawRoutesOf(context, scene, view, traveller);
  const [closed, open] = [scene.closed, scene.open].map((sites) => sitesInView(scene, view, sites));
  drawClosedSites(context, scene, closed);
  drawOpenSites(context, scene, open, isFaded);
  drawRings(context, scene, view);
  if (scene.supply) drawSuppliers(context, scene, view, open);
  const short = count > MOST_DISCS || scene.cells ? [] : inView.filter((client) => clients.site[client] === SHORT);
  const few = (list) => (list.length <= MOST_MINOR_LABELS && focus === null ? list : []);
  const ringed = closed.filter(([site]) => scene.sites.competitors.has(site) || scene.rings?.some((ring) => ring.site === site));
  const isNamed = count <= MOST_CLIENT_LABELS && !view.isFitted && !scene.cells;
  const named = isNamed ? inView.filter((client) => !isFaded(clients.site[client])) : [];
  drawNames(context, view, [
    ...open.slice(0, MOST_LABELS).map(([site, x, y]) => ({ id: scene.sites.id[site], x, y, isMajor: true, isHidden: isFaded(site) })),
    ...few(scene.supply?.id ?? []).map((id, at) => ({ id, x: view.screenX(scene.supply.x[at]) + 3, y: view.screenY(scene.supply.y[at]), colour: INK })),
    ...few(short).map((at) => ({ id: clients.id[at], x: view.screenX(clients.x[at]), y: view.screenY(clients.y[at]), colour: RED })),
    ...few(ringed.length ? ringed : closed).map(([site, x, y]) => ({ id: scene.sites.id[site], x, y, colour: MUTED })),
    ...named.map((at) => ({ id: clients.id[at], x: view.screenX(clients.x[at]), y: view.screenY(clients.y[at]), colour: MUTED })),
  ]);
}

function drawTerritories(context, scene, view, isFaded) {
  if (scene.open.length > MOST_TERRITORIES) return;
  for (const [site, hull] of scene.territories()) {
    if (isFaded(site)) continue;
    context.beginPath();
    for (const [x, y] of hull) context.lineTo(view.screenX(x), view.screenY(y));
    context.fillStyle = `${scene.paint.ofSite(site)}17`;
    context.fill();
  }
}

function drawLinks(context, scene, view, isFaded, inView) {
  const { sites, clients } = scene;
  context.lineWidth = 1;
  for (const client of inView) {
    // In a market every site draws every client, so only the strongest has a line.
    for (const [site] of scene.partsOf(client).slice(0, clients.captured.length ? 1 : Infinity)) {
      if (isFaded(site)) continue;
      // On the globe, the short way round may leave by one edge of the map.
      const turns = view.isGeographic ? Math.round(clients.x[client] - sites.x[site]) : 0;
      context.beginPath();
      context.moveTo(view.screenX(clients.x[client]), view.screenY(clients.y[client]));
      context.lineTo(view.screenX(sites.x[site] + turns), view.screenY(sites.y[site]));
      context.strokeStyle = scene.paint.ofSite(site) + (inView.length > 300 ? "38" : "66");
      context.stroke();
    }
  }
}

function drawDiscs(context, scene, view, isFaded, inView) {
  const { clients } = scene;
  // Discs cover about the same part of the map, whether demand is even or a few clients dwarf the rest.
  const room = (view.width * view.height) / inView.length / clients.meanArea;
  const largest = clamp(Math.sqrt(room) / 15, 3, 14);
  inView.sort((a, b) => clients.size[b] - clients.size[a]);
  for (const client of inView) {
    const site = clients.site[client];
    const least = site === SHORT && inView.length <= MOST_LINKS ? 3.5 : 0;
    const radius = Math.max(least, 1.8 + (largest - 1.8) * clients.size[client]);
    context.globalAlpha = isFaded(site) ? 0.15 : 0.9;
    context.beginPath();
    context.arc(view.screenX(clients.x[client]), view.screenY(clients.y[client]), radius, 0, 2 * Math.PI);
    context.fillStyle = site === SHORT ? "#fff" : scene.paint.colours[scene.paint.ofClient[client]];
    context.fill();
    const outline = site === SHORT ? RED : scene.moved.has(client) ? INK : null;
    if (!outline && inView.length > MOST_LINKS) continue;
    context.lineWidth = site === SHORT ? 1.6 : outline ? 1.1 : 0.7;
    context.strokeStyle = outline ?? "#fff";
    context.stroke();
  }
  context.globalAlpha = 1;
}

/** Those of `positions` that are in view, as `[site, x, y]`. */
function sitesInView(scene, view, positions) {
  const found = [];
  for (const site of positions) {
    const [x, y] = [view.screenX(scene.sites.x[site]), view.screenY(scene.sites.y[site])];
    if (view.shows(x, y, 10) && found.push([site, x, y]) > 10 * MOST_MARKERS) break;
  }
  return found;
}

function drawClosedSites(context, scene, shown) {
  const half = shown.length > 200 ? 2.5 : 4;
  for (const [site, x, y] of shown) {
    const isFaulty = scene.sites.colour[site] === SHORT;
    if (scene.sites.competitors.has(site)) {
      const diamond = new Path2D(`M${x} ${y - 1.7 * half}l${1.7 * half} ${1.7 * half}L${x} ${y + 1.7 * half}L${x - 1.7 * half} ${y}z`);
      Object.assign(context, { strokeStyle: "#fff", lineWidth: half / 1.5, fillStyle: INK }).stroke(diamond);
      context.fill(diamond);
      continue;
    }
    // So many would hide the plan; they appear on zooming in.
    if (shown.length > MOST_MARKERS && !isFaulty) continue;
    context.lineWidth = isFaulty ? 2 : half / 3;
    context.strokeStyle = isFaulty ? RED : GREY;
    if (scene.sites.forbidden.has(site)) {
      context.stroke(new Path2D(`M${x - half} ${y - half}l${2 * half} ${2 * half}m0 ${-2 * half}l${-2 * half} ${2 * half}`));
    } else {
      context.strokeRect(x - half, y - half, 2 * half, 2 * half);
    }
  }
}

function drawOpenSites(context, scene, shown, isFaded) {
  const usual = shown.length > 300 ? 3 : shown.length > 40 ? 5 : 7;
  for (const [site, x, y] of shown) {
    const half = scene.sites.tier[site] > 1 ? 1.4 * usual : usual;
    context.globalAlpha = isFaded(site) ? 0.35 : 1;
    context.fillStyle = scene.paint.ofSite(site);
    if (shown.length > MOST_MARKERS) {
      context.fillRect(x - 2, y - 2, 4, 4);
      continue;
    }
    context.beginPath();
    context.roundRect(x - half, y - half, 2 * half, 2 * half, half / 2.5);
    for (const [colour, width] of [["#fff", half * 0.9], [INK, half * 0.5]]) {
      context.lineWidth = width;
      context.strokeStyle = colour;
      context.stroke();
    }
    context.fill();
    if (!scene.sites.required.has(site)) continue;
    context.beginPath();
    context.arc(x, y, half / 2.5, 0, 2 * Math.PI);
    context.fillStyle = "#fff";
    context.fill();
  }
  context.globalAlpha = 1;
}

/** @type {(context: CanvasRenderingContext2D, scene: import("./scene.js").Scene, view: import("./view.js").View) => void} */
function drawRings(context, { rings, sites }, view) {
  for (const { site, colour } of rings) {
    context.beginPath();
    context.arc(view.screenX(sites.x[site]), view.screenY(sites.y[site]), 14, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: colour, lineWidth: 2.5 }).stroke();
  }
}

/** Names each of `marks`, in order, on the first of its four sides that is free. */
function drawNames(context, view, marks) {
  const taken = marks.filter((mark) => mark.isMajor).map(({ x, y }) => ({ left: x - 9, right: x + 9, y }));
  const isFree = ({ left, right, y }) =>
    left > 0 &&
    right < view.width &&
    taken.every((box) => right < box.left || left > box.right || Math.abs(y - box.y) >= 18);
  const written = new Set();
  for (const { id, x, y, isMajor, isHidden, colour } of marks) {
    // A client may have the name and the place of a site.
    if (written.size === written.add(`${id} ${x} ${y}`).size) continue;
    const letters = [...id];
    const name = letters.length > 28 ? `${letters.slice(0, 14).join("")}…${letters.slice(-13).join("")}` : id;
    context.font = `${isMajor ? "600 12px" : "500 11px"} ${FONT}`;
    const width = context.measureText(name).width + 10;
    const gap = isMajor ? 12 : 5;
    const sides = [[x + gap, y], [x - gap - width, y], [x - width / 2, y - gap - 9], [x - width / 2, y + gap + 9]];
    const box = sides.map(([left, y]) => ({ left, right: left + width, y })).find(isFree);
    if (!box) continue;
    taken.push(box);
    if (!isMajor) drawLabel(context, name, box.left + 5, box.y + 0.5, colour);
    else if (!isHidden) drawPlate(context, name, box);
  }
}

/** A name on a white plate, which reads over a crowd of clients where a halo would not. */
function drawPlate(context, name, { left, right, y }) {
  context.beginPath();
  context.roundRect(left, y - 9, right - left, 18, 5);
  context.fillStyle = "#ffffffe0";
  context.fill();
  context.lineWidth = 1;
  context.strokeStyle = "#18212b1f";
  context.stroke();
  context.fillStyle = INK;
  context.fillText(name, left + 5, y + 0.5);
}
