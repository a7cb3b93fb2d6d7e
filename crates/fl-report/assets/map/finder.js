// The search box, and the list of the sites and clients that it finds.

import { SHORT } from "./scene.js";
import { byId, element, figure } from "./style.js";

/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {import("./scene.js").Target} Target */

const ROWS_AT_ONCE = 50;

/** @type {(text: string) => string} Without case or accents, so that "avila" finds Ávila. */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** @type {(scene: Scene) => { target: Target, key: string, cells: (string | number)[] }[]} */
function entriesOf(scene) {
  const { sites, clients, supply } = scene;
  const entry = (target, ...cells) => ({ target, key: folded(cells[0]), cells });
  const ofClient = (id, client) => {
    const parts = scene.partsOf(client);
    const sources = [...parts.map(([site]) => sites.id[site]), ...scene.directPartsOf(client).map(([supplier]) => scene.suppliers[supplier])];
    const distance = sources.length ? clients.distance[client] : NaN;
    if (clients.site[client] === SHORT) sources.push(scene.short_name);
    return entry({ client }, id, sources.join(", "), clients.demand[client], distance);
  };
  return [
    ...scene.open.map((site) => entry({ site }, sites.id[site], "(open site)", sites.load[site], NaN)),
    ...clients.id.map(ofClient),
    ...scene.closed.map((site) => entry({ site }, sites.id[site], sites.competitors.has(site) ? "(competitor)" : "(closed site)", NaN, NaN)),
    ...(supply?.id ?? []).map((id, supplier) => entry({ supplier }, id, "(supplier)", NaN, NaN)),
  ];
}

export class Finder {
  /** @param {(target: Target) => void} locate Shows what the reader has chosen. */
  constructor(locate) {
    Object.assign(this, { locate, order: null, found: [] });
    const [input, list] = [byId("find"), byId("found")];
    input.oninput = () => this.open(input.value.trim() !== "");
    byId("list-all").onclick = () => {
      input.value = "";
      this.open(list.hidden);
    };
    byId("found-more").onclick = () => this.showMore();
    for (const heading of list.querySelectorAll("th")) heading.onclick = () => this.sortBy(heading);
    input.parentElement.onkeydown = (event) => this.onKey(event);
    document.addEventListener("pointerdown", ({ target }) => input.parentElement.contains(target) || this.open(false));
  }

  /** @param {Scene} scene */
  setScene(scene) {
    Object.assign(this, { scene, entries: null });
    this.open(!byId("found").hidden);
  }

  /** @param {boolean} isOpen */
  open(isOpen) {
    byId("found").hidden = !isOpen;
    byId("list-all").ariaExpanded = isOpen;
    if (!isOpen) return;
    const query = folded(byId("find").value.trim());
    this.entries ??= entriesOf(this.scene);
    const rank = ({ key }) => (key === query ? 0 : key.startsWith(query) ? 1 : 2);
    this.found = this.entries.filter(({ key }) => key.includes(query)).sort(this.order ?? ((a, b) => rank(a) - rank(b)));
    byId("found-rows").replaceChildren();
    this.showMore();
  }

  showMore() {
    const rows = byId("found-rows");
    const length = (value) => this.scene.distance_pattern.replace("#", figure(value, 4));
    for (const { target, cells: [name, source, amount, distance] } of this.found.slice(rows.rows.length, rows.rows.length + ROWS_AT_ONCE)) {
      const row = Object.assign(rows.insertRow(), { onclick: () => this.choose(target) });
      row.insertCell().append(element("button", { className: "plain", textContent: name }));
      for (const text of [source, Number.isNaN(amount) ? "" : figure(amount), Number.isNaN(distance) ? "" : length(distance)]) {
        row.insertCell().textContent = text;
      }
    }
    const [shown, all] = [rows.rows.length, this.found.length];
    byId("found-count").textContent = `${all ? `${figure(shown)} of ${figure(all, 12)}.` : "Nothing has that name."} ${this.scene.note}`;
    byId("found-more").hidden = shown === all;
  }

  /** @param {HTMLTableCellElement} heading A second click turns the order round. */
  sortBy(heading) {
    const [column, sign] = [heading.cellIndex, heading.ariaSort === "ascending" ? -1 : 1];
    for (const cell of heading.parentElement.cells) cell.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    const value = ({ key, cells }) => (column ? cells[column] : key);
    const isEmpty = (entry) => Number.isNaN(value(entry));
    this.order = (a, b) => isEmpty(a) - isEmpty(b) || sign * ((value(a) > value(b)) - (value(a) < value(b)));
    this.open(true);
  }

  /** @param {Target} target */
  choose(target) {
    // A phone's keyboard would cover the map.
    byId(matchMedia("(pointer: coarse)").matches ? "canvas" : "find").focus({ preventScroll: true });
    this.open(false);
    this.locate(target);
  }

  /** @param {KeyboardEvent} event The arrows go through the list, and Enter in the box takes its first. */
  onKey(event) {
    if (byId("found").hidden) return;
    const stops = [byId("find"), ...byId("found-rows").querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[Math.max(stops.indexOf(event.target), 0) + step]?.focus();
    else if (event.key === "Enter" && event.target === stops[0] && this.found.length) this.choose(this.found[0].target);
    else if (event.key === "Escape") this.open(false);
    else return;
    event.preventDefault();
  }
}
