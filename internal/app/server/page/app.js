// Ties the controls to the state, and the state to the answers.
import { ask, download, keepToken, Refusal } from "./api.js";
import { drawCounts } from "./counts.js";
import { byId, element, quote, stepLink, typed } from "./dom.js";
import { showGrowth } from "./growth.js";
import { showHistory } from "./history.js";
import { showMatches } from "./matches.js";
import { showPassage } from "./passage.js";
import { queryFor, showFollowing, showPhrases } from "./phrases.js";
import { showDocument } from "./reader.js";
import { addressOf, readAddress } from "./state.js";
import { describe } from "./welcome.js";

/** @typedef {import("./state.js").State} State */

// Counts follow each key. The rest is heavier, and waits this many milliseconds for a pause.
const pause = 120;

const dialog = typed("reader", HTMLDialogElement);
const switches = /** @type {const} */ ([
  ["ignoreCase", typed("ignore-case", HTMLInputElement)],
  ["iupac", typed("iupac", HTMLInputElement)],
  ["word", typed("word", HTMLInputElement)],
  ["regex", typed("regex", HTMLInputElement)],
]);
const mismatches = typed("mismatches", HTMLSelectElement);
const width = typed("window", HTMLInputElement);
const words = typed("words", HTMLSelectElement);
const by = typed("by", HTMLSelectElement);
const order = typed("order", HTMLSelectElement);

let state = readAddress();
let countOnly = false;
let sequences = false;
let onlyWords = false;
// Finding phrases reads all text. Above this many bytes, that waits for a click.
const quickBytes = 300e6;
let isLarge = false;
/** What the listed documents hold: the chosen pattern, or else windows of it. @type {Promise<import("./api.js").Parameters>} */
let listed = Promise.resolve({});
let asking = new AbortController();
let reading = new AbortController();

/** @returns {string[]} */
const typedPatterns = () => state.patterns.filter(Boolean);
/** @returns {string} */
const chosenPattern = () => state.patterns[state.chosen] || typedPatterns()[0] || "";
/** @returns {import("./api.js").Parameters} */
const options = () => ({
  ignore_case: state.ignoreCase,
  iupac: state.iupac,
  word: state.word,
  regex: state.regex,
  mismatches: state.mismatches,
});

/**
 * Shows why work failed, and empties the parts of the page that would be out of date.
 * @param {Promise<void>} work
 * @param {string[]} stale
 * @returns {void}
 */
function report(work, ...stale) {
  work.catch((error) => {
    if (error.name === "AbortError") return;
    for (const id of stale) byId(id).replaceChildren();
    if (error instanceof Refusal && error.status === 401) {
      byId("error").textContent = sessionStorage.getItem("token") ? "That is not the token." : "";
      byId("unlock").hidden = false;
      byId("token").focus();
      return;
    }
    byId("error").textContent = error instanceof Refusal ? `Not answered: ${error.message}.` : "The server cannot be reached.";
  });
}

/** @param {Partial<State>} changes @param {boolean} [isStep] whether Back should undo it @returns {void} */
function change(changes, isStep = true) {
  state = { ...state, ...changes };
  if (isStep) history.pushState(null, "", addressOf(state));
  if ("open" in changes) read();
  else answer(!isStep);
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
  mismatches.value = String(state.mismatches);
  words.value = state.words;
  by.value = state.by;
  order.value = state.order;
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
    if (event.key === "Enter" && !event.shiftKey && !event.isComposing) event.preventDefault();
  };
  input.oninput = () => change({ patterns: state.patterns.with(i, input.value), chosen: i, page: 0 }, false);
  const remove = element("button", "", "Remove");
  remove.ariaLabel = `Remove pattern ${i + 1}`;
  remove.hidden = state.patterns.length === 1;
  remove.onclick = () => change({ patterns: state.patterns.toSpliced(i, 1), chosen: 0, page: 0 });
  return element("div", "row pattern", input, remove);
}

/** @param {boolean} [isTyping] @returns {void} */
function answer(isTyping = false) {
  asking.abort();
  asking = new AbortController();
  const { signal } = asking;
  const [patterns, chosen] = [typedPatterns(), chosenPattern()];
  drawControls();
  byId("error").textContent = "";
  byId("welcome").hidden = chosen !== "";
  byId("answers").hidden = chosen === "";
  /** @param {string} pattern @returns {void} */
  const choose = (pattern) => change({ chosen: state.patterns.indexOf(pattern), page: 0 });
  if (chosen) {
    report(
      ask("count", options(), signal, patterns).then((counts) => drawCounts(patterns, counts, chosen, choose)),
      "counts",
    );
  }
  const rest = () => {
    if (signal.aborted) return;
    history.replaceState(null, "", addressOf(state)); // Browsers limit how often this may be done.
    if (!chosen && !byId("phrases-section").hidden) offer("phrases", () => showPhrases(state.words, state.by, linkTo, signal));
    if (!chosen) return;
    // The start of an expression or of a word is none, and with mismatches a short start matches anything.
    byId("growth-section").hidden = state.regex || state.mismatches > 0 || state.word || onlyWords;
    if (!byId("growth-section").hidden) report(showGrowth(chosen, options(), signal), "growth", "growth-summary");
    /** @param {import("./state.js").Place} place @returns {void} */
    const open = (place) => change({ open: place });
    if (!byId("history-section").hidden) report(showHistory(chosen, options(), signal, open), "history", "history-summary");
    const listing = showListed(chosen, signal);
    report(listing, "matches", "matches-summary");
    const isWords = /[\p{L}\p{N}]/u.test(chosen) && chosen.length < 200 && !state.regex && !state.mismatches;
    byId("following-section").hidden = byId("phrases-section").hidden || !isWords;
    // The server may have one core for both, and the documents matter more.
    const follow = () => listing.then(() => showFollowing(chosen, linkTo, signal));
    if (!byId("following-section").hidden) offer("following", follow);
  };
  if (isTyping) setTimeout(rest, pause);
  else rest();
}

/** Fills a section that reads all text, or offers to. @param {string} id @param {() => Promise<void>} show @returns {void} */
function offer(id, show) {
  const start = () => report(show(), id, `${id}-summary`);
  const button = element("button", "", "Show them");
  button.onclick = start;
  byId(`${id}-summary`).textContent = isLarge ? "The collection is large, so this may take a while." : "";
  byId(id).replaceChildren(isLarge ? button : "");
  if (!isLarge) start();
}

/** @type {import("./phrases.js").Linker} */
function linkTo(phrase) {
  const query = queryFor(phrase, onlyWords);
  return stepLink(addressOf({ ...state, ...query }), () => {
    change(query);
    scrollTo(0, 0);
  });
}

/** @param {string} pattern @param {AbortSignal} signal @returns {Promise<void>} */
async function showListed(pattern, signal) {
  const isLiteral = !Object.values(options()).some(Boolean);
  const windows = showPassage(isLiteral ? pattern : "", state.window, sequences, signal);
  listed = windows.then((found) => ({ q: found.length ? found : pattern, ...options() }));
  const query = await listed;
  const subject = Array.isArray(query.q) ? "a marked stretch" : quote(pattern);
  if (!countOnly) await showMatches(state, query, subject, signal, (open) => change({ open }));
}

/** @returns {void} */
function read() {
  reading.abort();
  reading = new AbortController();
  const { open } = state;
  const { signal } = reading;
  if (open) report(listed.then((query) => showDocument(open, query, signal, report)));
  else dialog.close();
}

/** @returns {Promise<void>} */
async function start() {
  /** @type {import("./welcome.js").Info} */
  const info = await ask("info", {}, null);
  countOnly = info.count_only;
  sequences = info.sequences;
  byId("history-section").hidden = !info.history;
  isLarge = info.text_bytes > quickBytes;
  onlyWords = info.fold.includes("words");
  describe(info, (example) => {
    change({ patterns: [example], chosen: 0 });
    byId("patterns").querySelector("textarea")?.focus();
  });
  byId("unlock").hidden = true;
  byId("ask").hidden = false;
  answer();
  read();
}

/** @param {number} step @returns {void} */
function turnPage(step) {
  change({ page: state.page + step });
  byId("matches-heading").focus();
}

byId("compare").onclick = () => change({ patterns: [...state.patterns, ""], chosen: state.patterns.length });
for (const [name, box] of switches) box.onchange = () => change({ [name]: box.checked, page: 0 });
mismatches.onchange = () => change({ mismatches: Number(mismatches.value), page: 0 });
width.onchange = () => change({ window: width.valueAsNumber || 0, page: 0 });
words.onchange = () => change({ words: words.value });
by.onchange = () => change({ by: by.value });
order.onchange = () => change({ order: order.value === "list" ? "list" : "top", page: 0 });
byId("previous").onclick = () => turnPage(-1);
byId("next").onclick = () => turnPage(1);
byId("download-counts").onclick = () => report(download("counts.csv", "count", options(), typedPatterns()));
byId("download-matches").onclick = () => report(listed.then((query) => download("documents.csv", state.order, query)));
byId("reader-close").onclick = () => dialog.close();
dialog.onclose = () => {
  if (state.open) change({ open: null });
};
byId("unlock").onsubmit = (event) => {
  event.preventDefault();
  keepToken(typed("token", HTMLInputElement).value.trim());
  report(start());
};
window.onpopstate = () => {
  state = readAddress();
  answer();
  read();
};
report(start());
