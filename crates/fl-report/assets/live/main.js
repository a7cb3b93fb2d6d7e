// The live page. It sends the reader's changes to the server, which holds all the state, and puts
// in place the parts of the page that come back. Addresses are relative, so they carry the token.

const byId = (id) => document.getElementById(id);
const map = byId("map");
/** A longer list of suggestions is slow, and of no help. */
const MOST_SUGGESTIONS = 3000;
/** A second click within this many milliseconds makes a double click, which zooms. */
const DOUBLE_CLICK = 300;

/** @type {{ controls: object, site_ids: string[] }} */
let state = { controls: {}, site_ids: [] };
/** @type {{ turn: number, is_solving: boolean, objective: ?number, gap: ?number, seconds: number, failure: ?string }} */
let status = { turn: 0, is_solving: true };
let shownMap = "";
/** @type {Map<number, string>} The map keeps its colours from plan to plan, and the lists follow it. */
let colours = new Map();
/** The changes that the server has not answered, and the turn that it gave the last that it has. */
const sent = { waiting: 0, turn: 0, queue: Promise.resolve() };

/** @param {Document} page This page as it was served, or a part. */
function takeState(page) {
  const data = page.getElementById("live-state");
  if (!data) return;
  const knownSites = state.site_ids.length;
  state = JSON.parse(data.textContent);
  byId("undo").disabled = !state.controls.can_undo;
  showFields();
  if (knownSites !== state.site_ids.length) {
    const ids = new Set(state.site_ids.slice(-MOST_SUGGESTIONS));
    byId("site-ids").replaceChildren(...[...ids].map((id) => new Option(id)));
  }
  const text = page.getElementById("live-map").textContent;
  if (map && text !== shownMap) map.dispatchEvent(new CustomEvent("showplan", { detail: JSON.parse(text) }));
  shownMap = text;
  document.title = page.title;
}

/** Shows each option's value, except where the reader is in the middle of typing one. */
function showFields() {
  for (const { name, value } of state.controls.fields) {
    const input = byId("fields").querySelector(`[name="${name}"]`);
    if (!("typing" in input.dataset)) input.value = value;
  }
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
    if (focused) (byId(focused.id) ?? byId("site-form").elements.id).focus({ preventScroll: true });
  }
  takeState(page);
  for (const mark of document.querySelectorAll("#lists:not([data-stale]) #open-sites i")) {
    const colour = colours.get(Number(mark.closest("tr").dataset.site));
    if (colour) mark.style.background = colour;
  }
}

function showStatus() {
  const isBehind = sent.waiting > 0 || status.turn < sent.turn;
  const isSolving = isBehind || status.is_solving;
  const figure = (value, digits) => value.toLocaleString("en", { maximumSignificantDigits: digits });
  let text = status.failure ?? (status.seconds < 0.01 ? "Answered" : `Answered in ${figure(status.seconds ?? 0, 2)} s`);
  if (isSolving) {
    text = "Solving…";
    if (!isBehind && Number.isFinite(status.objective)) text += ` best ${figure(status.objective, 8)}`;
    if (!isBehind && Number.isFinite(status.gap)) text += `, gap ${figure(100 * status.gap, 2)}%`;
  }
  byId("progress").textContent = text;
  document.body.dataset.state = isSolving ? "solving" : status.failure ? "failed" : "answered";
}

/** @param {string} message Why a change was not made; empty once one is. */
function showRefusal(message) {
  Object.assign(byId("refusal"), { textContent: message, hidden: !message });
}

/**
 * Sends a change, after those before it.
 * @param {{ do: string }} change
 * @returns {Promise<boolean>} Whether it was made.
 */
function send(change) {
  sent.waiting++;
  showStatus();
  const post = async () => {
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(change) };
    const reply = await fetch("change", options);
    const { turn, refusal } = reply.ok ? await reply.json() : { refusal: await reply.text() };
    sent.turn = turn ?? sent.turn;
    return refusal ?? "";
  };
  sent.queue = sent.queue.then(post).catch(() => "facloc does not answer. Has it been stopped?");
  return sent.queue.then((refusal) => {
    sent.waiting--;
    byId("kept-note").textContent = "";
    showRefusal(refusal);
    if (refusal) showFields();
    showStatus();
    return !refusal;
  });
}

/** Asks for whatever is newer than what is shown, for as long as the page is open. */
async function follow() {
  for (let version = 0; ; ) {
    let view;
    try {
      view = await (await fetch(`view?after=${version}`)).json();
    } catch {
      status = { turn: Infinity, failure: "facloc has stopped, so this page no longer changes." };
      return showStatus();
    }
    view.parts.forEach(takePart);
    ({ version, status } = view);
    showStatus();
  }
}

/** @param {object} place `lat` and `lon`, or `x` and `y`. The form may give the site's own figures. */
function addCandidate(place) {
  const { fixed_cost, capacity } = byId("candidate-form").elements;
  const figure = (input) => (input.value === "" ? null : input.valueAsNumber);
  const [x, y] = "lat" in place ? [place.lon, place.lat] : [place.x, place.y];
  return send({ do: "add", x, y, fixed_cost: figure(fixed_cost), capacity: figure(capacity) });
}

/** A click takes back what was decided about a site, or else makes it what it is not. */
function followMap() {
  let adding = null;
  map.append(byId("notice"));
  map.addEventListener("planshown", ({ detail }) => ({ colours } = detail));
  map.addEventListener("pick", ({ detail }) => {
    const isDouble = adding !== null;
    clearTimeout(adding);
    adding = null;
    if (detail.site !== undefined) {
      const id = state.site_ids[detail.site];
      const isDecided = state.controls.marks.some((mark) => mark.id === id && mark.kind !== "added");
      send({ do: isDecided ? "free" : detail.isOpen ? "forbid" : "require", id });
    } else if (state.controls.takes_candidates && detail.supplier === undefined && !isDouble) {
      adding = setTimeout(() => {
        adding = null;
        addCandidate(detail);
      }, DOUBLE_CLICK);
    }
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
  byId("fields").addEventListener("input", ({ target }) => (target.dataset.typing = ""));
  byId("fields").addEventListener("change", ({ target }) => {
    delete target.dataset.typing;
    send({ do: "set", name: target.name, value: target.value.trim() });
  });
  followForm("site-form", ({ id }, { submitter }) => send({ do: submitter.value, id }));
  followForm("candidate-form", (fields) =>
    addCandidate(Object.fromEntries(Object.entries(fields).map(([name, text]) => [name, Number(text)]))),
  );
  followForm("keep-form", async ({ name }) => {
    const isKept = await send({ do: "keep", name: name.trim() });
    if (isKept) byId("kept-note").textContent = "Kept: it is in the comparison below.";
    return isKept;
  });
  document.addEventListener("click", ({ target }) => {
    const change = target.closest("[data-do]")?.dataset;
    if (change) send({ ...change });
    if (change?.do === "show") scrollTo({ top: 0 });
  });
  document.addEventListener("keydown", (event) => {
    const isUndo = event.key === "z" && (event.ctrlKey || event.metaKey) && !event.shiftKey;
    // While there is typing to undo, the key is the browser's.
    const isTyping = event.target.form ? Boolean(event.target.matches("input") && event.target.value) : "typing" in event.target.dataset;
    if (!isUndo || isTyping) return;
    event.preventDefault();
    if (state.controls.can_undo) send({ do: "undo" });
  });
}

if (map) followMap();
takeState(document);
showStatus();
followControls();
follow();
