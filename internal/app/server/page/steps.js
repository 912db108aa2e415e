// What Back and Forward go through: each query that was entered, each choice, and a document while it is open.

import { addressOf } from "./state.js";

/** @typedef {import("./state.js").State} State */

// A query counts as entered once no key has come for this many milliseconds.
const rest = 1500;
// Browsers limit how often an address may change.
const lag = 120;

let lastKey = -Infinity;
/** The state that the address is still to get. @type {State | null} */
let unsaved = null;

/** @returns {void} */
function save() {
  if (unsaved) history.replaceState(history.state, "", addressOf(unsaved));
  unsaved = null;
}

/** Makes the next key start a new step. @returns {void} */
export function endTyping() {
  save();
  lastKey = -Infinity;
}

/** Forgets typing that Back or Forward has left behind. @returns {void} */
export function leave() {
  unsaved = null;
  lastKey = -Infinity;
}

/** @param {State} state @returns {void} */
export function step(state) {
  endTyping();
  history.pushState({ opens: state.open !== null }, "", addressOf(state));
}

/** @param {State} state @returns {void} */
export function type(state) {
  if (performance.now() - lastKey > rest) {
    step(state);
  } else {
    if (!unsaved) setTimeout(save, lag);
    unsaved = state;
  }
  lastKey = performance.now();
}

/** Changes the present step. @param {State} state @returns {void} */
export function amend(state) {
  unsaved = state;
  save();
}

/** Takes back the step that opened a document, so that Back does not open it again. @param {State} state @returns {void} */
export function close(state) {
  if (history.state?.opens) history.back();
  else amend(state);
}
