import { byId, element, number } from "./dom.js";

/** @typedef {{documents: number[], occurrences: number[], total_documents: number, notices?: {text: string}[]}} Counts */

/** Never rounds to none or all. @param {number} part @param {number} whole @returns {string} */
function share(part, whole) {
  const percent = part && (100 * part) / whole;
  if (percent > 0 && percent < 0.01) return "<0.01%";
  if (percent > 99.9 && percent < 100) return ">99.9%";
  return `${Number(percent.toFixed(percent < 1 ? 2 : 1))}%`;
}

/** @param {string} value @param {string} label @returns {HTMLElement} */
const figure = (value, label) => element("span", "", element("b", "", value), " ", element("small", "", label), " ");

/**
 * Draws a card for each pattern. Its bar is its share of all documents.
 * @param {string[]} patterns
 * @param {Counts} counts
 * @param {number} chosen
 * @param {(place: number) => void} choose
 * @returns {void}
 */
export function drawCounts(patterns, counts, chosen, choose) {
  const scale = Math.max(1, counts.total_documents);
  const cards = patterns.map((pattern, i) => {
    const documents = counts.documents[i] ?? 0;
    const occurrences = counts.occurrences[i] ?? 0;
    const bar = element("span", "bar");
    bar.style.width = documents ? `max(2px, ${(100 * documents) / scale}%)` : "0";
    const card = element(
      "button",
      "count",
      element("span", "text", [...pattern.slice(0, 1000)].slice(0, 500).join("").replaceAll("\n", "↵\n")),
      " ",
      figure(number(documents), documents === 1 ? "document holds it" : "documents hold it"),
      figure(share(documents, counts.total_documents), "of all documents"),
      figure(number(occurrences), occurrences === 1 ? "occurrence" : "occurrences"),
      element("span", "track", bar),
    );
    card.type = "button";
    card.ariaPressed = String(i === chosen);
    card.onclick = () => choose(i);
    return card;
  });
  const list = byId("counts");
  const focused = [...list.children].findIndex((card) => card.matches(":focus"));
  list.replaceChildren(...cards);
  cards[focused]?.focus();
}
