// What the collection holds of a passage that no document holds whole.
import { ask } from "./api.js";
import { byId, marked, plural, typed } from "./dom.js";

/** @typedef {{documents: number, start: number, end: number, text: string, text_base64?: string}} Stretch */

const usualLength = 32;
const mostPatterns = 100; // that the server takes in one query
const longestPattern = 1000; // characters, so that a query fits in an address
const mostListed = 10;

/** @param {Stretch} stretch Its ends may lie inside a character. */
const wholeText = (stretch) => (stretch.text_base64 ? stretch.text.replace(/^\ufffd+|\ufffd+$/g, "") : stretch.text);

/** @param {Stretch} stretch */
function listItem(stretch) {
  const [item, count] = [document.createElement("li"), document.createElement("b")];
  const characters = [...wholeText(stretch).trim()];
  count.append(plural(stretch.documents, "document"));
  item.append(count, `: ${characters.slice(0, 120).join("")}${characters.length > 120 ? "…" : ""}`);
  return item;
}

/**
 * Marks the stretches of a passage that the collection holds, and returns the longest to look for.
 * It returns none for a passage that is short, or that some document holds whole.
 * @param {string} passage
 * @param {number} length the fewest bytes in a stretch, or 0 for the usual number
 * @param {boolean} sequences
 * @param {AbortSignal} signal
 * @returns {Promise<string[]>}
 */
export async function showPassage(passage, length, sequences, signal) {
  const bytes = new TextEncoder().encode(passage);
  const isLong = bytes.length > Math.min(length || usualLength, usualLength);
  /** @type {import("./counts.js").Counts | null} */
  const whole = isLong ? await ask("count", {}, signal, [passage]) : null;
  byId("passage").hidden = whole?.documents[0] !== 0;
  if (byId("passage").hidden) return [];

  length ||= usualLength;
  /** @type {{results: Stretch[]}} */
  const { results } = await ask("trace", { min_length: length, names: 0 }, signal, [passage]);
  const covered = results.reduce((sum, one, i) => sum + one.end - Math.max(one.start, results[i - 1]?.end ?? 0), 0);
  typed("window", HTMLInputElement).value = String(length);
  byId("unit").textContent = sequences ? "letters" : "bytes";
  byId("passage-summary").textContent = results.length
    ? `No document holds all of it, but ${Math.floor((100 * covered) / bytes.length)}% lies in the marked stretches. The longest:`
    : "No document holds a stretch of that length.";
  byId("passage-text").replaceChildren(...marked(bytes, results));
  const longest = results.toSorted((a, b) => b.end - b.start - (a.end - a.start));
  byId("stretches").replaceChildren(...longest.slice(0, mostListed).map(listItem));
  return longest.slice(0, mostPatterns).map((stretch) => [...wholeText(stretch)].slice(0, longestPattern).join("").trim());
}
