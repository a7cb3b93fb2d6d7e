// The live page. It turns what the reader does into changes for the server, which holds the study.
// Reading the map changes nothing: a click selects, and a button acts.

import { byId, isEdited, map, render, takePlan } from "./render.js";
import { allSent, follow, send, state } from "./state.js";

/** @param {object} place `lat` and `lon`, or `x` and `y`. The form may give the site's own figures. */
function addCandidate(place) {
  const { fixed_cost, capacity } = byId("candidate-form").elements;
  const typed = (input) => input.value.trim() || null;
  const [x, y] = ("lat" in place ? [place.lon, place.lat] : [place.x, place.y]).map(Number);
  return send({ do: "add", x, y, fixed_cost: typed(fixed_cost), capacity: typed(capacity) });
}

/** @param {?object} selection */
function select(selection) {
  state.selection = selection;
  state.onChange();
}

function followMap() {
  map.append(byId("notice"), byId("pin"), byId("selection"));
  map.addEventListener("pick", ({ detail }) => select({ ...detail, siteId: state.siteIds[detail.site] }));
  // A place is marked in pixels, which a move makes untrue.
  map.addEventListener("viewchange", () => state.selection?.siteId === undefined && select(null));
  byId("selection").addEventListener("click", ({ target }) => {
    if (!target.value) return;
    if (target.value === "add") addCandidate(state.selection);
    else if (target.value !== "close") send({ do: target.value, id: state.selection.siteId });
    byId("canvas").focus({ preventScroll: true });
    select(null);
  });
}

/** @type {(id: string, submit: (fields: object, event: SubmitEvent) => Promise<boolean>) => void} */
function followForm(id, submit) {
  byId(id)?.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (await submit(Object.fromEntries(new FormData(event.target)), event)) event.target.reset();
  });
}

function followControls() {
  byId("fields").addEventListener("change", ({ target }) => {
    target.dataset.shown = target.value;
    send({ do: "set", name: target.name, value: target.value.trim() });
  });
  followForm("site-form", ({ id }, { submitter }) => send({ do: submitter.value, id }));
  followForm("candidate-form", addCandidate);
  followForm("keep-form", ({ name }) => send({ do: "keep", name: name.trim() }));
  document.addEventListener("click", (event) => {
    const [button, link] = ["[data-do]", "[download]"].map((selector) => event.target.closest(selector));
    // A value that was typed just before is a change to undo, though the server has yet to say so.
    if (button && (button.ariaDisabled !== "true" || state.waiting)) send({ ...button.dataset });
    if (button?.dataset.do === "show") scrollTo({ top: 0 });
    if (["show", "optimise"].includes(button?.dataset.do)) byId("undo").focus({ preventScroll: true });
    if (!link || !state.waiting) return;
    event.preventDefault();
    allSent().then(() => link.click());
  });
  document.addEventListener("keydown", (event) => {
    const { target } = event;
    const isUndo = event.key === "z" && (event.ctrlKey || event.metaKey) && !event.shiftKey;
    // While there is typing to undo, the key is the browser's.
    if (!isUndo || (target.matches("input:not([type=checkbox])") && isEdited(target))) return;
    event.preventDefault();
    if (state.controls.can_undo) send({ do: "undo" });
  });
}

/** Nothing moves while a button is held, since the click would then miss it. */
function renderBetweenPresses() {
  let isPressed = false;
  state.onChange = () => isPressed || render();
  addEventListener("pointerdown", (event) => (isPressed = event.button === 0 && event.target.id !== "canvas"), true);
  for (const type of ["pointerup", "pointercancel", "blur"]) {
    addEventListener(type, (event) => {
      if (type === "blur" && event.target !== window) return;
      isPressed = false;
      setTimeout(state.onChange);
    }, true);
  }
}

if (map) followMap();
followControls();
renderBetweenPresses();
takePlan(document);
render();
follow();
