import { ask } from "./api.js";
import { byId, element, number, plural, stepLink, typed } from "./dom.js";
import { addressOf } from "./state.js";

/**
 * @typedef {{part: number, part_name: string, offset: number, length: number, reverse: boolean,
 *   before: string, match: string, after: string}} Snippet
 * @typedef {{number: number, name: string, name_base64?: string, occurrences?: number, snippet: Snippet}} Result
 * @typedef {{documents: number, offset: number, next_offset?: number, results: Result[]}} Page
 */

const pageSize = 10;

/**
 * @param {import("./state.js").State} state
 * @param {import("./api.js").Parameters} query
 * @param {string} subject what the documents hold
 * @param {AbortSignal} signal
 * @param {(place: import("./state.js").Place) => void} open
 * @returns {Promise<void>}
 */
export async function showMatches(state, query, subject, signal, open) {
  /** @type {Page} */
  const page = await ask(state.order, { ...query, offset: state.page * pageSize, limit: pageSize, original: "true" }, signal);
  const items = page.results.map((result) => {
    const { part, part_name, offset, length, reverse, before, match, after } = result.snippet;
    const place = { number: result.number, name: result.name_base64 ? null : result.name, part, offset, length };
    const facts = [result.occurrences && plural(result.occurrences, "occurrence"), part_name, reverse && "reverse strand"];
    const link = stepLink(
      addressOf({ ...state, open: place }),
      () => open(place),
      element("span", "name", result.name || `Document ${number(result.number)}`),
      " ",
      element("small", "", facts.filter(Boolean).join(" · ")),
      element("span", "text", before, element("mark", "", match), after),
    );
    return element("li", "", link);
  });
  const all = `${plural(page.documents, "document")} with ${subject}`;
  const shown = items.length ? `${number(page.offset + 1)}–${number(page.offset + items.length)}` : "None on this page";
  byId("matches-summary").textContent = page.documents ? `${shown} of ${all}` : `No document holds ${subject}.`;
  byId("matches").replaceChildren(...items);
  byId("pages").hidden = page.documents <= pageSize && state.page === 0;
  typed("previous", HTMLButtonElement).disabled = state.page === 0;
  typed("next", HTMLButtonElement).disabled = page.next_offset === undefined;
}
