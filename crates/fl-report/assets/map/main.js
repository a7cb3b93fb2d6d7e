// Wires the map to the page: drawing on demand, the pointer, the keyboard and the tooltip.

const byId = (id) => document.getElementById(id);
const canvas = byId("canvas");
const context = canvas.getContext("2d", { alpha: false });
const scene = prepareScene(JSON.parse(byId("map-data").textContent));
const view = new View([scene.sites, scene.clients], scene.is_geographic);
const tiles = new Tiles(() => {
  showAttribution();
  redraw();
});
let focus = null;
let isDrawDue = false;

function draw() {
  isDrawDue = false;
  context.setTransform(canvas.width / view.width, 0, 0, canvas.height / view.height, 0, 0);
  Object.assign(context, { fillStyle: BACKGROUND, lineJoin: "round", textBaseline: "middle" });
  context.fillRect(0, 0, view.width, view.height);
  if (!tiles.draw(context, view)) drawGrid(context, view);
  drawPlan(context, scene, view, focus);
  drawScaleBar(context, view);
}

function redraw() {
  if (!isDrawDue) requestAnimationFrame(draw);
  isDrawDue = true;
}

function resize() {
  const { clientWidth: width, clientHeight: height } = canvas;
  if (!width || !height) return;
  const density = Math.min(devicePixelRatio, 2);
  Object.assign(canvas, { width: Math.round(width * density), height: Math.round(height * density) });
  view.resize(width, height);
  draw();
}

function describeSite(site) {
  const { id, colour, load, capacity } = scene.sites;
  const limit = capacity[site] === null ? null : figure(capacity[site]);
  const lines =
    colour[site] >= 0
      ? ["Open site", `Load ${figure(load[site])}${limit ? ` of ${limit}` : ""}`]
      : [scene.open.length ? "Closed site" : "Site", ...(limit ? [`Capacity ${limit}`] : [])];
  const changes = [...document.querySelectorAll(`tr[data-site="${site}"] .change`)].map(
    ({ parentElement: cell }) => `${cell.dataset.name}: ${[...cell.children].map((part) => part.textContent).join(", ")}`,
  );
  return [id[site], ...lines, ...changes];
}

function describeClient(client) {
  const { id, demand, site, distance } = scene.clients;
  const parts = scene.sharesOf.get(client) ?? [[site[client], 1, distance[client]]];
  const sources = parts.filter(([site]) => site >= 0).map(([site, share, distance]) => {
    const lead = share < 1 ? `${figure(100 * share, 3)}% from` : "Served from";
    return `${lead} ${scene.sites.id[site]} · ${scene.distance_pattern.replace("#", figure(distance, 4))}`;
  });
  const shortage = sources.length ? "The rest is unserved" : scene.short_name;
  return [id[client], `Demand ${figure(demand[client])}`, ...sources, ...(site[client] === SHORT ? [shortage] : [])];
}

/** Shows the tooltip for `{ site }` or `{ client }`, or hides it for null. */
function point(target) {
  const [tooltip, ring] = [byId("tooltip"), byId("ring")];
  const isSite = target?.site !== undefined;
  const singledOut = isSite && scene.sites.colour[target.site] >= 0 ? target.site : null;
  if (singledOut !== focus) redraw();
  focus = singledOut;
  tooltip.hidden = !target;
  ring.hidden = !target || focus !== null;
  if (!target) return;
  const [layer, index] = isSite ? [scene.sites, target.site] : [scene.clients, target.client];
  const lines = isSite ? describeSite(index) : describeClient(index);
  tooltip.replaceChildren(...lines.map((textContent) => Object.assign(document.createElement("div"), { textContent })));
  const [x, y] = [view.screenX(layer.x[index]), view.screenY(layer.y[index])];
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  Object.assign(ring.style, { left: `${x}px`, top: `${y}px` });
  tooltip.style.left = `${clamp(x - width / 2, 6, view.width - width - 6)}px`;
  tooltip.style.top = `${y - height - 16 > 0 ? y - height - 16 : y + 16}px`;
}

function move(change) {
  change();
  point(null);
  redraw();
}

/** One pointer drags, two pinch, and a pointer that is not pressed or only taps points. */
function followPointers() {
  const pressed = new Map();
  let travel = 0;
  const pointAt = ({ offsetX, offsetY, pointerType }) =>
    point(pick(scene, view, offsetX, offsetY, pointerType === "touch" ? 18 : 10));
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
    if (!pressed.has(event.pointerId)) return pointAt(event);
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
    if (pressed.delete(event.pointerId) && travel < 6) pointAt(event);
  };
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

function showAttribution() {
  const [attribution, source] = [byId("attribution"), byId("tile-source")];
  attribution.hidden = byId("tile-row").hidden = !byId("tiles").checked;
  const link = Object.assign(document.createElement("a"), {
    href: "https://www.openstreetmap.org/copyright",
    textContent: "© OpenStreetMap contributors",
  });
  const credit = source.value === source.defaultValue ? link : `Tiles from ${source.value.split("/")[2] ?? "nowhere"}`;
  attribution.replaceChildren(tiles.hasFailed ? "Some tiles could not be loaded · " : "", credit);
}

function offerTiles() {
  byId("tiles").onchange = byId("tile-source").onchange = () => {
    tiles.setSource(byId("tiles").checked ? byId("tile-source").value : null);
    tiles.onChange();
  };
}

resize();
new ResizeObserver(resize).observe(canvas);
followPointers();
followWheelAndKeys();
if (scene.is_geographic) offerTiles();
