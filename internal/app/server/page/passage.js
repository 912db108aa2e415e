// What the collection holds of a passage that no document holds whole.
import { ask } from "./api.js";
import { byId, decode, marked, number, plural, typed } from "./dom.js";

/** @typedef {{found: number, windows: number, share: number, spans: {start: number, end: number}[]}} Overlap */

const mostPatterns = 100; // that the server takes in one query
const ownWord = "\\p{Script=Han}\\p{Script=Hiragana}\\p{Script=Katakana}\\p{Script=Thai}";
const wordPattern = new RegExp(`[${ownWord}]|(?:(?![${ownWord}])[\\p{L}\\p{M}\\p{Nd}])+`, "gu");

/**
 * Cuts a text into its windows, as the server does.
 * @param {string} text
 * @param {number} width
 * @param {boolean} sequences
 * @returns {string[]}
 */
function windowsOf(text, width, sequences) {
  const units = [...text.matchAll(sequences ? /./gsu : wordPattern)];
  return units.slice(width - 1).map((last, i) => text.slice(units[i]?.index, last.index + last[0].length));
}

/**
 * Marks the stretches of a passage that are found, and returns windows of them to look for.
 * It returns none for a passage that is short, or that some document holds whole.
 * @param {string} passage
 * @param {number} width of a window, or 0 for the usual one
 * @param {boolean} sequences
 * @param {AbortSignal} signal
 * @returns {Promise<string[]>}
 */
export async function showPassage(passage, width, sequences, signal) {
  const [unit, usual] = sequences ? ["bytes", 31] : ["words", 8];
  const isLong = windowsOf(passage, Math.min(width || usual, usual), sequences).length > 1;
  /** @type {import("./counts.js").Counts | null} */
  const whole = isLong ? await ask("count", {}, signal, [passage]) : null;
  byId("passage").hidden = whole?.documents[0] !== 0;
  if (byId("passage").hidden) return [];

  width ||= usual;
  /** @type {{results: [Overlap]}} */
  const answer = await ask("overlap", { [unit]: width }, signal, [passage]);
  const { found, windows, share, spans } = answer.results[0];
  const bytes = new TextEncoder().encode(passage);
  typed("window", HTMLInputElement).value = String(width);
  byId("unit").textContent = sequences ? "letters" : "words";
  byId("passage-summary").textContent = found
    ? `No document holds all of it, but ${Math.floor(100 * share)}% lies in the marked stretches: ${number(found)} of ${plural(windows, "window")}.`
    : "No document holds a stretch of that length.";
  byId("passage-text").replaceChildren(...marked(bytes, spans));
  const all = spans.flatMap((span) => windowsOf(decode(bytes.subarray(span.start, span.end)), width, sequences));
  const stride = Math.ceil(all.length / mostPatterns);
  return all.filter((_, i) => i % stride === 0);
}
