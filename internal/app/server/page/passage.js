// What the collection holds of a passage that no document holds whole.

import { ask } from "./api.js";
import { byId, element, marked, plural, typed } from "./dom.js";

/**
 * @typedef {{documents: number, start: number, end: number, text: string}} Stretch
 * @typedef {{q: string | string[], subject: string}} Wanted what to list the documents of, and its name
 */

const usualLength = 32;
const mostPatterns = 100; // that the server takes in one query
const mostListed = 10;

/** @param {string} passage @param {number} length @returns {boolean} */
export const isPassage = (passage, length) => new TextEncoder().encode(passage).length > Math.min(length || usualLength, usualLength);

/** @param {string} summary @returns {void} */
function showOnly(summary) {
  byId("passage").hidden = false;
  byId("passage-summary").textContent = summary;
  byId("passage-text").replaceChildren();
  byId("stretches").replaceChildren();
}

/** Stands in for the stretches where an option rules them out. @returns {void} */
export const explainNoStretches = () =>
  showOnly("Stretches are found only for the text as it is, in the whole collection. Turn off the options above to see them.");

/** @param {Stretch} stretch @param {boolean} isChosen @param {() => void} choose @returns {HTMLElement} */
function listItem(stretch, isChosen, choose) {
  const characters = [...stretch.text.trim()];
  const button = element("button", "link", plural(stretch.documents, "document"));
  button.ariaPressed = String(isChosen);
  button.onclick = choose;
  return element("li", "", button, `: ${characters.slice(0, 120).join("")}${characters.length > 120 ? "…" : ""}`);
}

/**
 * Marks the stretches of a passage that the collection holds, and returns those whose documents are to be listed.
 * @param {string} passage
 * @param {import("./state.js").State} state
 * @param {boolean} sequences
 * @param {AbortSignal} signal
 * @param {(rank: number) => void} choose takes a stretch's rank by length, from 1, or 0 for all
 * @returns {Promise<Wanted | null>}
 */
export async function showPassage(passage, state, sequences, signal, choose) {
  const [bytes, length] = [new TextEncoder().encode(passage), state.window || usualLength];
  /** @type {{results: Stretch[]}} */
  const { results } = await ask("trace", { min_length: length, names: 0 }, signal, [passage]);
  const covered = results.reduce((sum, one, i) => sum + one.end - Math.max(one.start, results[i - 1]?.end ?? 0), 0);
  typed("window", HTMLInputElement).value = String(length);
  byId("unit").textContent = sequences ? "letters" : "bytes";
  if (!results.length) {
    showOnly("No document holds a stretch of that length.");
    return null;
  }
  const percent = Math.floor((100 * covered) / bytes.length);
  showOnly(
    `No document holds all of it, but ${percent}% lies in the marked stretches. These are the longest; choose one for its documents.`,
  );
  byId("passage-text").replaceChildren(...marked(bytes, results));
  const longest = results.toSorted((a, b) => b.end - b.start - (a.end - a.start));
  const items = longest.slice(0, mostListed).map((stretch, i) => {
    const isChosen = state.stretch === i + 1;
    return listItem(stretch, isChosen, () => choose(isChosen ? 0 : i + 1));
  });
  byId("stretches").replaceChildren(...items);
  const chosen = longest[state.stretch - 1];
  if (chosen) return { q: chosen.text, subject: `stretch ${state.stretch}` };
  const subject = longest.length > mostPatterns ? `one of the ${mostPatterns} longest stretches` : "a marked stretch";
  return { q: longest.slice(0, mostPatterns).map((stretch) => stretch.text), subject };
}
