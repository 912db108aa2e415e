// Ties the controls to the state, and the state to the answers.

import { answer, beginAnswers, listed, options, searchedPatterns } from "./answers.js";
import { ask, download, keepToken, Refusal, watchIndex } from "./api.js";
import { byId, element, typed } from "./dom.js";
import { clearErrors, report } from "./errors.js";
import { offerValues } from "./labels.js";
import { showDocument } from "./reader.js";
import { addressOf, readAddress } from "./state.js";
import * as steps from "./steps.js";
import { describe } from "./welcome.js";

/** @typedef {import("./state.js").State} State */

const dialog = typed("reader", HTMLDialogElement);
const switches = /** @type {const} */ ([
  ["ignoreCase", typed("ignore-case", HTMLInputElement)],
  ["iupac", typed("iupac", HTMLInputElement)],
  ["word", typed("word", HTMLInputElement)],
  ["regex", typed("regex", HTMLInputElement)],
]);
const choices = /** @type {const} */ ([
  ["words", typed("words", HTMLSelectElement)],
  ["by", typed("by", HTMLSelectElement)],
  ["label", typed("label", HTMLSelectElement)],
  ["value", typed("value", HTMLInputElement)],
]);
const mismatches = typed("mismatches", HTMLSelectElement);
const width = typed("window", HTMLInputElement);
const order = typed("order", HTMLSelectElement);

let state = readAddress();
let reading = new AbortController();

/** @param {Partial<State>} changes @param {boolean} [isTyping] @returns {void} */
function change(changes, isTyping = false) {
  const keepsList = "open" in changes;
  state = { ...state, page: keepsList ? state.page : 0, ...changes };
  if (isTyping) steps.type(state);
  else steps.step(state);
  if (keepsList) read();
  else show(isTyping);
}

/** @param {boolean} [isTyping] @returns {void} */
function show(isTyping = false) {
  drawControls();
  clearErrors();
  answer(state, isTyping);
}

/** @returns {void} */
function drawControls() {
  const holder = byId("patterns");
  if (holder.children.length !== state.patterns.length) {
    holder.replaceChildren(...state.patterns.map((_, i) => patternRow(i)));
    holder.querySelectorAll("textarea")[state.chosen]?.focus();
  }
  holder.querySelectorAll("textarea").forEach((input, i) => {
    if (input.value !== state.patterns[i]) input.value = state.patterns[i] ?? "";
  });
  for (const [name, box] of switches) box.checked = state[name];
  for (const [name, control] of choices) control.value = state[name];
  mismatches.value = String(state.mismatches);
  order.value = state.order;
  byId("value").hidden = !state.label;
  report(offerValues(state.label));
}

/** @param {number} i @returns {HTMLElement} */
function patternRow(i) {
  const input = element("textarea", ""); // An input would turn a pasted line break into a space.
  Object.assign(input, {
    rows: 1,
    ariaLabel: `Pattern ${i + 1}`,
    placeholder: "Any substring, or a passage",
    spellcheck: false,
    autocapitalize: "off",
    autocomplete: "off",
  });
  input.setAttribute("autocorrect", "off");
  input.onkeydown = (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    steps.endTyping();
  };
  input.onblur = steps.endTyping;
  input.oninput = () => change({ patterns: state.patterns.with(i, input.value), chosen: i, stretch: 0 }, true);
  const remove = element("button", "", "Remove");
  remove.ariaLabel = `Remove pattern ${i + 1}`;
  remove.hidden = state.patterns.length === 1;
  remove.onclick = () => change({ patterns: state.patterns.toSpliced(i, 1), chosen: 0, stretch: 0 });
  return element("div", "row pattern", input, remove);
}

/** @returns {void} */
function read() {
  reading.abort();
  reading = new AbortController();
  const { open } = state;
  if (open) report(openDocument(open, reading.signal));
  else dialog.close();
}

/** An update may have given the document another number. @param {import("./state.js").Place} place @param {AbortSignal} signal */
async function openDocument(place, signal) {
  const query = await listed();
  try {
    await showDocument(place, query, signal);
  } catch (error) {
    if (!(error instanceof Refusal && error.status === 404) || place.name === null) throw error;
    /** @type {{number: number}} */
    const { number } = await ask("document", { name: place.name, length: 4 }, signal);
    state = { ...state, open: { ...place, number } };
    steps.amend(state);
    await showDocument({ ...place, number }, query, signal);
  }
}

/** @returns {Promise<void>} */
async function start() {
  /** @type {import("./welcome.js").Info} */
  const info = await ask("info", {}, null);
  beginAnswers(info, change);
  describe(info, (example) => {
    change({ patterns: [example], chosen: 0 });
    byId("patterns").querySelector("textarea")?.focus();
  });
  byId("unlock").hidden = true;
  byId("ask").hidden = false;
  show();
  read();
}

/** @param {number} step @returns {void} */
function turnPage(step) {
  change({ page: state.page + step });
  byId("matches-heading").focus();
}

/** @param {string} name @param {string} route @param {import("./api.js").Parameters} [more] @returns {void} */
function downloadListed(name, route, more) {
  report(listed().then((query) => download(name, route, { ...query, ...more })));
}

byId("compare").onclick = () => change({ patterns: [...state.patterns, ""], chosen: state.patterns.length });
for (const [name, box] of switches) box.onchange = () => change({ [name]: box.checked });
for (const [name, control] of choices) control.onchange = () => change({ ...(name === "label" && { value: "" }), [name]: control.value });
mismatches.onchange = () => change({ mismatches: Number(mismatches.value) });
width.onchange = () => change({ window: width.valueAsNumber || 0, stretch: 0 });
order.onchange = () => change({ order: order.value === "list" ? "list" : "top" });
byId("previous").onclick = () => turnPage(-1);
byId("next").onclick = () => turnPage(1);
byId("download-counts").onclick = () => {
  const grouped = { ...options(state), ...(state.by && { by: state.by }) };
  report(searchedPatterns().then((patterns) => download("counts.csv", "count", grouped, patterns)));
};
byId("download-matches").onclick = () => downloadListed("documents.csv", state.order);
byId("download-hits").onclick = () => downloadListed("hits.csv", "locate");
byId("download-changes").onclick = () => downloadListed("changes.csv", "history", { each_match: state.regex });
byId("reader-close").onclick = () => dialog.close();
dialog.onclose = () => {
  if (!state.open) return;
  state = { ...state, open: null };
  reading.abort();
  steps.close(state);
};
byId("unlock").onsubmit = (event) => {
  event.preventDefault();
  keepToken(typed("token", HTMLInputElement).value.trim());
  report(start());
};
window.onpopstate = () => {
  const before = addressOf({ ...state, open: null });
  steps.leave();
  state = readAddress();
  if (addressOf({ ...state, open: null }) !== before) show();
  read();
};
watchIndex(() => report(start()));
report(start());
