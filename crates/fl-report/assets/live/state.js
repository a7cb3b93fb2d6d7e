// All that the live page knows, and its talk with the server. Addresses are relative, so they carry
// the token.

/** How long to wait before asking again, once a request has failed, in milliseconds. */
const RETRY = 1000;

export const state = {
  /** @type {{ turn: number, is_solving: boolean, objective: ?number, gap: ?number, seconds: number, failure: ?string }} */
  status: { turn: 0, is_solving: true },
  /** @type {{ fields: object[], marks: object[], can_undo?: boolean, is_kept?: boolean, is_given?: boolean, takes_candidates?: boolean }} */
  controls: { fields: [], marks: [], is_kept: true },
  /** The turn that the plan on the page answers. */
  planTurn: -1,
  /** @type {string[]} Parts of the page that have come, and are not in place yet. */
  parts: [],
  /** @type {string[]} */
  siteIds: [],
  /** The changes that the server has not answered, and the turn that it gave the last that it has. */
  waiting: 0,
  turn: 0,
  /** Why the last change was not made, and the field that still holds it. */
  refusal: "",
  refusedField: null,
  wasKept: false,
  isConnected: true,
  /** @type {?object} The detail of the map's last `pick`. */
  selection: null,
  /** Called after any of these has changed. */
  onChange: () => {},
};

let queue = Promise.resolve();

/** @type {() => boolean} Whether the server's view has yet to catch up with the changes sent. */
export const isBehind = () => state.waiting > 0 || state.status.turn < state.turn;

/** @type {() => Promise<unknown>} Settles once every change so far has been answered. */
export const allSent = () => queue;

/** @type {(change: { do: string }) => Promise<string>} The refusal, if there is one. */
async function post(change) {
  if (change.do === "keep" && state.refusedField) return `Nothing was kept: ${state.refusal.replace("Nothing was kept: ", "")}`;
  try {
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(change) };
    const reply = await fetch("change", options);
    const { turn, refusal } = reply.ok ? await reply.json() : { refusal: await reply.text() };
    state.turn = turn ?? state.turn;
    return refusal ?? "";
  } catch {
    return "facloc did not answer. Has it been stopped?";
  }
}

/** @type {(change: { do: string, name?: string }) => Promise<boolean>} Sends a change after those before it, and says whether it was made. */
export function send(change) {
  state.waiting++;
  state.onChange();
  queue = queue.then(async () => {
    const refusal = await post(change);
    const refusedField = !refusal ? null : change.do === "set" ? change.name : state.refusedField;
    Object.assign(state, { refusal, refusedField, wasKept: change.do === "keep" && !refusal, waiting: state.waiting - 1 });
    state.onChange();
    return !refusal;
  });
  return queue;
}

/** Asks for whatever is newer than what is shown, for as long as the page is open. */
export async function follow() {
  for (let version = 0; ; ) {
    try {
      // After a failure it asks from the start, which is answered at once.
      const view = await (await fetch(`view?after=${state.isConnected ? version : 0}`)).json();
      const { status, controls, plan_turn: planTurn } = view;
      Object.assign(state, { status, controls, planTurn, parts: [...state.parts, ...view.parts], isConnected: true });
      ({ version } = view);
    } catch {
      state.isConnected = false;
    }
    state.onChange();
    if (!state.isConnected) await new Promise((resolve) => setTimeout(resolve, RETRY));
  }
}
