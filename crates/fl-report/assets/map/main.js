// Wires the map to the page: drawing on demand, the pointer, the keyboard and the switches.
//
// A page's own script works the map through events on the element `map`:
//
// - Send it `showplan`, with the detail `{ plan, rings, moved }`. `plan` is `Map::plan_json`, parsed, and
//   may be shown again. `rings`, if any, are `{ site, colour }`, to mark sites by their position.
//   `moved` are the positions of clients to mark. A view that the reader has moved stays, and so
//   do the colours of sites that stay open. It answers with `planshown`, whose `colours` map each
//   open site's position to the colour that it now has.
// - Send it `locate`, with a `site`'s position or a `name`, to show that.
// - It sends `pick` after a click, a tap or a search. The detail has the place, as `{ lat, lon }` or
//   `{ x, y }`; `left` and `top`, in pixels of the map; and `site` (with `id` and `isOpen`),
//   `client` or `supplier` if one is there, as a position.
// - It sends `viewchange` when the reader moves it.

import { Backdrop } from "./backdrop.js";
import { Finder } from "./finder.js";
import { drawGrid, drawScaleBar } from "./grid.js";
import { keepColours, paintByDistance, paintByShare, paintBySite } from "./paint.js";
import { drawPlan } from "./plan.js";
import { pick, prepareScene } from "./scene.js";
import { byId, element } from "./style.js";
import { MAY_USE_PUBLIC_TILES, PUBLIC_TILES, Tiles, hostOf, isPublic } from "./tiles.js";
import { describe } from "./tooltip.js";
import { View, clamp, globe } from "./view.js";
import { Views } from "./views.js";

const canvas = byId("canvas");
const context = canvas.getContext("2d", { alpha: false });
let shown = { plan: JSON.parse(byId("map-data").textContent) };
const views = new Views(() => showPlan(shown));
let scene = prepareScene(views.of(shown.plan));
const view = new View(scene.layers, scene.is_geographic);
const backdrop = new Backdrop(JSON.parse(byId("backdrop-data").textContent), redraw);
const tiles = new Tiles(() => {
  showTileCredit();
  redraw();
});
let highlight = { focus: null, traveller: null };
/** @type {?import("./scene.js").Target} What was clicked or found. Its tooltip stays. */
let pinned = null;
let isDrawDue = false;
const finder = new Finder(locate);

/** @param {{ plan: object, rings?: { site: number, colour: string }[], moved?: number[] }} detail */
function showPlan(detail) {
  const [before, plan, isNew] = [scene, views.of(detail.plan), detail !== shown];
  shown = detail;
  // The marks compare two plans' last periods, so no other view has them.
  const { rings = [], moved = [] } = plan === detail.plan ? detail : {};
  scene = { ...prepareScene(plan), rings, moved: new Set(moved) };
  if (isNew) keepColours(scene, before);
  scene.sites.colour = views.colours(scene, isNew);
  const layer = pinned && Object.keys(pinned)[0];
  const name = (of) => of[{ site: "sites", client: "clients", supplier: "supply" }[layer]]?.id[pinned[layer]];
  if (pinned && name(before) !== name(scene)) pinned = null;
  view.enclose(scene.layers);
  if (view.isFitted) view.fit();
  finder.setScene(scene);
  if (byId("attribution")) showTileCredit();
  point(null);
  repaint();
  const colours = new Map(scene.open.map((site) => [site, scene.palette[scene.sites.colour[site]]]));
  byId("map").dispatchEvent(new CustomEvent("planshown", { detail: { colours } }));
}

/** @type {(target: ?import("./scene.js").Target, left: number, top: number) => void} */
function announcePick(target, left, top) {
  const [x, y] = [view.worldX(left), view.worldY(top)];
  const place = scene.is_geographic ? { lat: globe.latitude(y), lon: globe.longitude(x - Math.floor(x)) } : { x, y: -y };
  const site = target?.site === undefined ? {} : { id: scene.sites.id[target.site], isOpen: scene.sites.colour[target.site] >= 0 };
  byId("map").dispatchEvent(new CustomEvent("pick", { detail: { ...place, left, top, ...target, ...site } }));
}

/** @type {(target: import("./scene.js").Target) => number[]} The sites at the other ends of a client's trips. */
function sourcesOf({ client }) {
  if (client === undefined) return [];
  return scene.routes?.of(client).map(({ site }) => site) ?? scene.partsOf(client).map(([site]) => site);
}

/** @param {import("./scene.js").Target} target What to bring into view, with the sites that serve it. */
function locate(target) {
  const { x, y } = describe(scene, target);
  const served = target.site === undefined ? [] : [...scene.clients.site.keys()].filter((client) => scene.clients.site[client] === target.site);
  const sources = sourcesOf(target);
  const reach = (layer, positions) => positions.reduce((most, at) => Math.max(most, Math.abs(layer.x[at] - x), Math.abs(layer.y[at] - y)), 0);
  pinned = target;
  move(() => view.centre(x, y, Math.max(reach(scene.clients, served), reach(scene.sites, sources))));
  byId("map").scrollIntoView({ block: "nearest" });
  announcePick(target, view.screenX(x), view.screenY(y));
}

/** @param {{ site?: number, name?: string }} detail A name is a client's before it is a site's. */
function locateByName({ site, name }) {
  const [client, named] = [scene.clients, scene.sites].map(({ id }) => id.indexOf(name));
  if (site !== undefined) locate({ site: scene.markerOf(site) });
  else if (client >= 0) locate({ client });
  else if (named >= 0) locate({ site: scene.markerOf(named) });
}

/** @type {(name: string, mark: object) => HTMLElement} */
function legendKey(name, mark) {
  const key = element("span", { textContent: name });
  key.prepend(element("i", mark));
  return key;
}

/** Colours the clients as the reader has chosen, and says how in the legend. */
function repaint() {
  const isShaded = scene.shading !== null && byId("shading").checked;
  const shade = scene.clients.captured.length ? paintByShare : paintByDistance;
  scene.paint = (isShaded ? shade : paintBySite)(scene);
  const bands = scene.paint.keys.map(({ colour, name }) => legendKey(name, { className: "key client", style: `background:${colour}` }));
  byId("keys").replaceChildren(...scene.legend.map(({ mark, name }) => legendKey(name, { className: `key ${mark}` })));
  byId("bands").replaceChildren(...bands);
  byId("bands").parentElement.classList.toggle("shaded", isShaded);
  byId("sample-note").textContent = scene.note;
  byId("shading-name").textContent = `Colour by ${scene.shading}`;
  byId("shading").parentElement.hidden = scene.shading === null;
  redraw();
}

function draw() {
  if (!isDrawDue) return;
  isDrawDue = false;
  context.setTransform(canvas.width / view.width, 0, 0, canvas.height / view.height, 0, 0);
  Object.assign(context, { lineJoin: "round", textBaseline: "middle" });
  backdrop.draw(context, view);
  drawGrid(context, view);
  tiles.draw(context, view);
  drawPlan(context, scene, view, highlight);
  drawScaleBar(context, view);
}

function redraw() {
  if (!isDrawDue) requestAnimationFrame(draw);
  isDrawDue = true;
}

function resize() {
  const { clientWidth: width, clientHeight: height } = canvas;
  const density = Math.min(devicePixelRatio, 2);
  const size = { width: Math.round(width * density), height: Math.round(height * density) };
  if (!width || !height || (width === view.width && height === view.height && size.width === canvas.width)) return;
  Object.assign(canvas, size);
  view.resize(width, height);
  isDrawDue = true;
  draw();
  point(null);
}

/** @param {?import("./scene.js").Target} target What to show the tooltip for. */
function point(target) {
  target ??= pinned;
  const [tooltip, ring] = [byId("tooltip"), byId("ring")];
  const focus = scene.sites.colour[target?.site] >= 0 ? target.site : null;
  const traveller = scene.routes?.of(target?.client).length ? target.client : null;
  if (focus !== highlight.focus || traveller !== highlight.traveller) redraw();
  highlight = { focus, traveller };
  tooltip.hidden = !target;
  ring.hidden = !target || focus !== null;
  if (!target) return;
  const told = describe(scene, target);
  tooltip.replaceChildren(...told.lines.map((textContent) => element("div", { textContent })));
  const [x, y] = [view.screenX(told.x), view.screenY(told.y)];
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  tooltip.hidden = !view.shows(x, y, 0);
  // The tooltip keeps to the side of a client that its trip does not go to.
  const [source] = sourcesOf(target);
  const isAbove = y - height - 16 > 0 && !(scene.sites.y[source] < told.y && y + height + 16 < view.height);
  const lean = source === undefined ? 0 : Math.sign(told.x - scene.sites.x[source]);
  Object.assign(ring.style, { left: `${x}px`, top: `${y}px` });
  tooltip.style.left = `${clamp(x - ((1 - lean) * width) / 2, 6, view.width - width - 6)}px`;
  tooltip.style.top = `${isAbove ? y - height - 16 : y + 16}px`;
}

function move(change) {
  change();
  byId("map").dispatchEvent(new Event("viewchange"));
  point(null);
  redraw();
}

/** One pointer drags, two pinch, and a pointer that is not pressed or only taps points. */
function followPointers() {
  const pressed = new Map();
  let travel = 0;
  const targetAt = ({ offsetX, offsetY, pointerType }, prefersSites) =>
    pick(scene, view, offsetX, offsetY, pointerType === "touch" ? 18 : 10, prefersSites);
  const grip = () => {
    const [a, b = a] = pressed.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
  };
  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    travel = pressed.size > 1 ? Infinity : 0;
  };
  canvas.onpointermove = (event) => {
    if (!pressed.has(event.pointerId)) return point(targetAt(event));
    const before = grip();
    pressed.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    const after = grip();
    travel += Math.hypot(after.x - before.x, after.y - before.y);
    move(() => {
      view.pan(after.x - before.x, after.y - before.y);
      if (before.spread && after.spread) view.zoom(after.spread / before.spread, after.x, after.y);
    });
  };
  canvas.onpointerup = (event) => {
    if (!pressed.delete(event.pointerId) || travel >= 6) return;
    pinned = targetAt(event);
    point(null);
    announcePick(targetAt(event, true), event.offsetX, event.offsetY);
  };
  // One finger up or down scrolls the page, and two always work the map.
  canvas.addEventListener("touchmove", (event) => event.touches.length > 1 && event.cancelable && event.preventDefault(), { passive: false });
  canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
  canvas.onpointerleave = (event) => {
    if (event.pointerType !== "touch") point(null);
  };
}

function followWheelAndKeys() {
  const onWheel = (event) => {
    event.preventDefault();
    // A wheel may count in lines, and a touchpad's pinch comes as small steps with Ctrl held.
    const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
    move(() => view.zoom(2 ** (-clamp(pixels, -300, 300) / 300), event.offsetX, event.offsetY));
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
  canvas.ondblclick = (event) => move(() => view.zoom(2, event.offsetX, event.offsetY));
  const actions = {
    ArrowLeft: () => view.pan(60, 0),
    ArrowRight: () => view.pan(-60, 0),
    ArrowUp: () => view.pan(0, 60),
    ArrowDown: () => view.pan(0, -60),
    "+": () => view.zoom(2),
    "=": () => view.zoom(2),
    "-": () => view.zoom(0.5),
    0: () => view.fit(),
    Escape: () => (pinned = null),
  };
  canvas.onkeydown = (event) => {
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move(actions[event.key]);
  };
  for (const [id, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-fit", "0"]]) {
    byId(id).onclick = () => move(actions[key]);
  }
}

function showTileCredit() {
  const [source, isOn] = [byId("tile-source").value.trim(), byId("tiles").checked];
  byId("tile-row").hidden = !isOn;
  byId("tile-failure").hidden = !tiles.failure;
  byId("tile-failure").textContent = tiles.failure;
  byId("tile-credit").textContent = tiles.source && !isPublic(source) ? ` · Tiles from ${hostOf(source)}` : "";
  const credit = byId("osm-credit");
  credit.hidden = !("always" in credit.dataset || scene.routes || (tiles.source && isPublic(source)));
}

function offerTiles() {
  if (MAY_USE_PUBLIC_TILES) byId("tile-source").value = PUBLIC_TILES;
  byId("tile-advice").hidden = MAY_USE_PUBLIC_TILES;
  byId("tiles").onchange = byId("tile-source").onchange = () => {
    tiles.setSource(byId("tiles").checked ? byId("tile-source").value.trim() : null);
    tiles.onChange();
  };
}

finder.setScene(scene);
repaint();
resize();
new ResizeObserver(resize).observe(canvas);
followPointers();
followWheelAndKeys();
byId("shading").onchange = repaint;
byId("map").addEventListener("showplan", ({ detail }) => showPlan(detail));
byId("map").addEventListener("locate", ({ detail }) => locateByName(detail));
if (scene.is_geographic) offerTiles();
