// Asks for all that the page shows of a state, and has each part drawn.

import { ask, Refusal } from "./api.js";
import { drawCounts } from "./counts.js";
import { byId, element, quote, stepLink } from "./dom.js";
import { report } from "./errors.js";
import { showGrowth } from "./growth.js";
import { showHistory } from "./history.js";
import { showGroups } from "./labels.js";
import { showMatches } from "./matches.js";
import { explainNoStretches, isPassage, showPassage } from "./passage.js";
import { queryFor, showFollowing, showPhrases } from "./phrases.js";
import { addressOf } from "./state.js";

/**
 * @typedef {import("./state.js").State} State
 * @typedef {import("./api.js").Parameters} Parameters
 */

// Counts follow each key. The rest is heavier, and waits this many milliseconds for a pause.
const pause = 120;
// Finding phrases reads all text. Above this many bytes, that waits for a click.
const quickBytes = 300e6;
// The growth of a longer pattern would be many long searches, and say little.
const longestGrown = 5000;

/** @type {import("./welcome.js").Info} */
let info;
/** @type {(changes: Partial<State>) => void} */
let change;
let asking = new AbortController();
/** @type {Promise<string[]>} */
let searched = Promise.resolve([]);
/** @type {Promise<Parameters>} */
let listing = Promise.resolve({});

/** Returns the patterns as they are looked for. */
export const searchedPatterns = () => searched;
/** Returns what the listed documents hold: the chosen pattern, or else stretches of it. */
export const listed = () => listing;

/** @param {import("./welcome.js").Info} described @param {(changes: Partial<State>) => void} changer @returns {void} */
export function beginAnswers(described, changer) {
  [info, change] = [described, changer];
  byId("history-section").hidden = !info.history;
}

/** @param {State} state @returns {Parameters} */
const filter = (state) => (state.label && state.value ? { where: `${state.label}=${state.value}` } : {});

/** @param {State} state @returns {Parameters} */
export const options = (state) => ({
  ignore_case: state.ignoreCase,
  iupac: state.iupac,
  word: state.word,
  regex: state.regex,
  mismatches: state.mismatches,
  ...filter(state),
});

/** @param {State} state @param {boolean} isTyping @returns {void} */
export function answer(state, isTyping) {
  asking.abort();
  asking = new AbortController();
  const { signal } = asking;
  const typed = state.patterns.filter(Boolean);
  const chosen = Math.max(0, typed.indexOf(state.patterns[state.chosen] ?? ""));
  byId("welcome").hidden = typed.length > 0;
  byId("answers").hidden = typed.length === 0;
  const paused = new Promise((resolve) => setTimeout(resolve, isTyping ? pause : 0)).then(() => signal.throwIfAborted());
  if (typed.length === 0) {
    report(paused.then(() => showCommonest(state, signal)));
    return;
  }
  clearListing();
  searched = asSearched(typed, state, signal);
  const counted = searched.then((patterns) => showCounts(state, typed, patterns, chosen, signal));
  report(counted, "counts", "hints");
  const pattern = Promise.all([searched, paused]).then(([patterns]) => patterns[chosen] ?? "");
  const wanted = Promise.all([pattern, counted]).then(([text, documents]) => toList(state, text, documents, signal));
  listing = wanted.then(({ q }) => ({ q, ...options(state) }));
  const shown = Promise.all([listing, wanted]).then(async ([query, { subject }]) => {
    if (!info.count_only) await showMatches(state, query, subject, signal, (open) => change({ open }));
  });
  report(shown, ...(info.count_only ? [] : ["matches", "matches-summary"]));
  report(pattern.then((text) => showRest(state, text, shown, signal)));
}

/** The answers to the query before must not stand under the new counts. @returns {void} */
function clearListing() {
  if (!info.count_only) byId("matches-summary").textContent = "Looking…";
  for (const id of ["matches", "groups", "history", "history-summary", "changes", "following", "following-summary"]) {
    byId(id).replaceChildren();
  }
  byId("pages").hidden = true;
}

/** Sequences are read as primers are. @param {string[]} typed @param {State} state @param {AbortSignal} signal */
async function asSearched(typed, state, signal) {
  if (!info.sequences || state.regex) return typed;
  /** @type {{patterns: string[]}} */
  const { patterns } = await ask("sequences", {}, signal, typed);
  return patterns;
}

/**
 * Returns the documents of the chosen pattern.
 * @param {State} state @param {string[]} typed @param {string[]} patterns @param {number} chosen @param {AbortSignal} signal
 * @returns {Promise<number>}
 */
async function showCounts(state, typed, patterns, chosen, signal) {
  if (!isLiteral(state) && patterns.some((pattern) => new Blob([pattern]).size > info.limits.pattern_bytes)) {
    throw new Refusal(413, "a passage of this length can be looked for only as it is; turn off the options under it");
  }
  /** @type {import("./counts.js").Counts} */
  const counts = await ask("count", options(state), signal, patterns);
  drawCounts(patterns, counts, chosen, (i) => change({ chosen: state.patterns.indexOf(typed[i] ?? ""), stretch: 0 }));
  const hints = (counts.notices ?? []).map(({ text }) => element("li", "", `${text[0]?.toUpperCase()}${text.slice(1)}.`));
  byId("hints").replaceChildren(...hints);
  return counts.documents[chosen] ?? 0;
}

/** @param {State} state @returns {boolean} */
const isLiteral = (state) => !Object.values(options({ ...state, label: "" })).some(Boolean);

/**
 * @param {State} state @param {string} pattern @param {number} documents @param {AbortSignal} signal
 * @returns {Promise<import("./passage.js").Wanted>}
 */
async function toList(state, pattern, documents, signal) {
  const whole = { q: pattern, subject: quote(pattern) };
  if (documents > 0 || state.regex || !isPassage(pattern, state.window)) {
    byId("passage").hidden = true;
    return whole;
  }
  if (!isLiteral(state) || filter(state).where) {
    explainNoStretches();
    return whole;
  }
  return (await showPassage(pattern, state, info.sequences, signal, (stretch) => change({ stretch }))) ?? whole;
}

/** @param {State} state @param {string} pattern @param {Promise<void>} shown @param {AbortSignal} signal @returns {void} */
function showRest(state, pattern, shown, signal) {
  // The start of an expression or of a word is none, and with mismatches a short start matches anything.
  const hasGrowth = !state.regex && !state.mismatches && !state.word && !info.fold.includes("words") && pattern.length <= longestGrown;
  byId("growth-section").hidden = !hasGrowth;
  if (hasGrowth) report(showGrowth(pattern, options(state), signal), "growth", "growth-summary");
  if (state.by) report(showGroups(options(state), pattern, state.by, signal));
  if (info.history) {
    report(showHistory(pattern, options(state), signal, (place) => report(place.then((open) => change({ open })))));
  }
  const isWords = /[\p{L}\p{N}]/u.test(pattern) && pattern.length < 200 && !state.regex && !state.mismatches;
  byId("following-section").hidden = byId("phrases-section").hidden || !isWords;
  // The server may have one core for both, and the documents matter more.
  const follow = () => shown.then(() => showFollowing(pattern, filter(state), linker(state), signal));
  if (!byId("following-section").hidden) offer("following", follow);
}

/** @param {State} state @param {AbortSignal} signal @returns {void} */
function showCommonest(state, signal) {
  const show = () => showPhrases({ words: state.words, ...filter(state) }, state.by, linker(state), signal);
  if (!byId("phrases-section").hidden) offer("phrases", show);
}

/** Fills a section that reads all text, or offers to. @param {string} id @param {() => Promise<void>} show @returns {void} */
function offer(id, show) {
  const [isLarge, button] = [info.text_bytes > quickBytes, element("button", "", "Show them")];
  const start = () => report(show(), id, `${id}-summary`);
  button.onclick = start;
  byId(`${id}-summary`).textContent = isLarge ? "The collection is large, so this may take a while." : "";
  byId(id).replaceChildren(isLarge ? button : "");
  if (!isLarge) start();
}

/** @param {State} state @returns {import("./phrases.js").Linker} */
function linker(state) {
  return (phrase) => {
    const query = queryFor(phrase, info.fold.includes("words"));
    return stepLink(addressOf({ ...state, ...query }), () => {
      change(query);
      scrollTo(0, 0);
    });
  };
}
