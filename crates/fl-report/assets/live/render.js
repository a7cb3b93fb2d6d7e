// Draws the live page from its state.

import { isBehind, state } from "./state.js";

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => document.getElementById(id);
export const map = byId("map");
/** A longer list of suggestions is slow, and of no help. */
const MOST_SUGGESTIONS = 3000;

let shownMap = "";
/** @type {Map<number, string>} The map keeps its colours from plan to plan, and the lists follow it. */
let colours = new Map();
map?.addEventListener("planshown", ({ detail }) => ({ colours } = detail));

/** @param {Document} page This page as it was served, or a part. */
export function takePlan(page) {
  const data = page.getElementById("live-state");
  if (!data) return;
  const knownSites = state.siteIds.length;
  state.siteIds = JSON.parse(data.textContent).site_ids;
  if (knownSites !== state.siteIds.length) {
    const ids = new Set(state.siteIds.slice(-MOST_SUGGESTIONS));
    byId("site-ids").replaceChildren(...[...ids].map((id) => new Option(id)));
  }
  const text = page.getElementById("live-map").textContent;
  if (map && text !== shownMap) map.dispatchEvent(new CustomEvent("showplan", { detail: JSON.parse(text) }));
  shownMap = text;
  document.title = page.title;
}

/** @param {string} html A page that has some of this one's regions. The server has escaped it. */
function takePart(html) {
  const page = new DOMParser().parseFromString(html, "text/html");
  for (const region of page.querySelectorAll("[data-region]")) {
    const shown = byId(region.id);
    // A stale region is dimmed and not emptied, so that the page does not jump.
    shown.toggleAttribute("data-stale", "stale" in region.dataset);
    if ("stale" in region.dataset || shown.innerHTML === region.innerHTML) continue;
    const focused = shown.contains(document.activeElement) && document.activeElement;
    shown.replaceChildren(...region.childNodes);
    if (focused) (byId(focused.id) ?? byId("undo")).focus({ preventScroll: true });
  }
  takePlan(page);
  for (const mark of document.querySelectorAll("#lists:not([data-stale]) #open-sites i")) {
    const colour = colours.get(Number(mark.closest("tr").dataset.site));
    if (colour) mark.style.background = colour;
  }
}

/** @type {(input: HTMLInputElement) => boolean} Whether a field holds typing that the study does not. */
export const isEdited = (input) => input.value !== (input.dataset.shown ?? "") || input.name === state.refusedField;

function renderFields() {
  for (const { name, value } of state.controls.fields) {
    const input = byId("fields").querySelector(`[name="${name}"]`);
    if (!isBehind() && !isEdited(input) && input.value !== value) input.value = input.dataset.shown = value;
    input.ariaInvalid = name === state.refusedField;
  }
}

function renderStatus() {
  const { status, isConnected } = state;
  const isSolving = isBehind() || status.is_solving;
  const figure = (value, digits) => value.toLocaleString("en", { maximumSignificantDigits: digits });
  let text = status.failure ?? (status.seconds < 0.01 ? "Answered" : `Answered in ${figure(status.seconds ?? 0, 2)} s`);
  if (isSolving) {
    text = "Solving…";
    if (!isBehind() && Number.isFinite(status.objective)) text += ` best ${figure(status.objective, 8)}`;
    if (!isBehind() && Number.isFinite(status.gap)) text += `, gap ${figure(100 * status.gap, 2)}%`;
  }
  byId("progress").textContent = isConnected ? text : "facloc does not answer. Trying again…";
  document.body.dataset.state = !isConnected ? "failed" : isSolving ? "solving" : status.failure ? "failed" : "answered";
  document.body.toggleAttribute("data-replacing", isBehind() || state.planTurn < status.turn);
  const isNews = byId("refusal").textContent !== state.refusal;
  Object.assign(byId("refusal"), { textContent: state.refusal, hidden: !state.refusal });
  if (isNews && state.refusal) byId("refusal").scrollIntoView({ block: "nearest" });
}

/** Offers what can be done with the site or the place that was picked. */
function renderSelection() {
  const { selection, controls } = state;
  const { id, siteId } = selection ?? {};
  const mark = controls.marks.find((mark) => mark.id === siteId && mark.kind !== "added");
  const isPlace = selection !== null && siteId === undefined && controls.takes_candidates;
  const offers = { require: siteId !== undefined && mark?.kind !== "required", forbid: siteId !== undefined && mark?.kind !== "forbidden", free: Boolean(mark), add: isPlace };
  byId("selection").hidden = siteId === undefined && !isPlace;
  byId("selected").textContent = siteId === undefined ? "" : id;
  for (const [action, isOffered] of Object.entries(offers)) byId(`selection-${action}`).hidden = !isOffered;
  byId("pin").hidden = !isPlace;
  if (isPlace) Object.assign(byId("pin").style, { left: `${selection.left}px`, top: `${selection.top}px` });
}

export function render() {
  state.parts.splice(0).forEach(takePart);
  const { controls } = state;
  renderFields();
  renderStatus();
  if (map) renderSelection();
  // A disabled button would drop the keyboard's focus.
  byId("undo").ariaDisabled = !controls.can_undo;
  byId("given").hidden = !controls.is_given;
  byId("unkept").hidden = controls.is_kept;
  byId("kept-note").textContent = state.wasKept ? "Kept: it is in the comparison below." : "";
}
