// An index's labels, as a filter and as groups.

import { ask } from "./api.js";
import { byId, element, number } from "./dom.js";

/** @typedef {{value: string, size: number, documents: number, occurrences: number}} Group */

const mostGroups = 50;

/** Suggests a label's values in the filter. @param {string} label @returns {Promise<void>} */
export async function offerValues(label) {
  const list = byId("values");
  if (list.dataset.label === label) return;
  list.dataset.label = label;
  /** @type {{values: string[]}} */
  const { values } = label ? await ask("labels", { label }, null) : { values: [] };
  if (list.dataset.label === label) list.replaceChildren(...values.map((value) => new Option(value)));
}

/**
 * Counts a query in each group, and shows those that hold it most.
 * @param {import("./api.js").Parameters} options
 * @param {string} pattern
 * @param {string} by
 * @param {AbortSignal} signal
 * @returns {Promise<void>}
 */
export async function showGroups(options, pattern, by, signal) {
  /** @type {{groups: Group[]}} */
  const { groups } = await ask("count", { ...options, by }, signal, [pattern]);
  const rows = groups.toSorted((a, b) => b.documents - a.documents).slice(0, mostGroups);
  /** @param {"th" | "td"} tag @param {string[]} cells @returns {HTMLElement} */
  const line = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell)));
  const table = element(
    "table",
    "numbers",
    line("th", [by, "Documents", "Of", "Occurrences"]),
    ...rows.map((row) => line("td", [row.value || "(none)", ...[row.documents, row.size, row.occurrences].map(number)])),
  );
  const rest = groups.length > rows.length ? `These are the ${mostGroups} of ${number(groups.length)} groups with the most.` : "";
  byId("groups").replaceChildren(table, element("p", "", rest));
}
