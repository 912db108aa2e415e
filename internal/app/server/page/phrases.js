// The commonest phrases of the collection, those that set its groups apart, and those that follow a query.

import { ask } from "./api.js";
import { byId, element, number, plural, quote } from "./dom.js";

/**
 * @typedef {{documents: number, phrase: string, score?: number, size?: number, others?: number, value?: string}} Phrase
 * @typedef {(phrase: string) => HTMLAnchorElement} Linker makes a link to a phrase's documents
 */

const [usualRows, rowsOfGroup, mostGroups] = [30, 10, 24];

/**
 * Returns the query that finds a phrase. Only an index of words can do that exactly, so for others an expression lets
 * anything but letters and digits stand between the words.
 * @param {string} phrase
 * @param {boolean} onlyWords
 * @returns {Partial<import("./state.js").State>}
 */
export function queryFor(phrase, onlyWords) {
  const plain = { chosen: 0, page: 0, stretch: 0, iupac: false, mismatches: 0, ignoreCase: false, word: false, regex: false };
  if (onlyWords) return { ...plain, patterns: [phrase] };
  const word = !/^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u.test(phrase);
  return { ...plain, patterns: [phrase.replaceAll(" ", "[^\\pL\\pN]+")], ignoreCase: true, word, regex: phrase.includes(" ") };
}

/** @param {Phrase[]} rows @param {Linker} linkTo @returns {HTMLElement} */
function bars(rows, linkTo) {
  /** @param {Phrase} row @returns {number} */
  const lengthOf = (row) => row.score ?? row.documents;
  const longest = Math.max(...rows.map(lengthOf));
  const items = rows.map((row) => {
    const [link, bar] = [linkTo(row.phrase), element("span", "bar")];
    const counts = row.others === undefined ? number(row.documents) : `${number(row.documents)} / ${number(row.others)}`;
    bar.style.width = `max(2px, ${(100 * lengthOf(row)) / longest}%)`;
    link.append(element("span", "text", row.phrase), " ", element("small", "", counts), element("span", "track", bar));
    return element("li", "", link);
  });
  return element("ol", "phrases", ...items);
}

/**
 * @param {import("./api.js").Parameters} query the words, and any filter
 * @param {string} by a label, or "" for the whole collection
 * @param {Linker} linkTo
 * @param {AbortSignal} signal
 * @returns {Promise<void>}
 */
export async function showPhrases(query, by, linkTo, signal) {
  const [summary, holder] = [byId("phrases-summary"), byId("phrases")];
  summary.textContent = "Reading the collection…";
  holder.replaceChildren();
  /** @type {{results: Phrase[]}} */
  const { results } = await ask("phrases", by ? { ...query, by, limit: rowsOfGroup } : { ...query, limit: usualRows }, signal);
  if (!results.length) {
    summary.textContent = by ? "No phrase of two or more documents sets a group apart." : "No two documents share a phrase.";
  } else if (!by) {
    summary.textContent = "Each has the number of documents that hold it. Case and punctuation are ignored.";
    holder.replaceChildren(bars(results, linkTo));
  } else {
    const groups = [...Map.groupBy(results, (row) => row.value ?? "")];
    const rest = groups.length > mostGroups ? ` These are the first ${mostGroups} of ${number(groups.length)} groups.` : "";
    summary.textContent = `What sets each group apart. The numbers are the documents inside the group, and outside.${rest}`;
    const panels = groups.slice(0, mostGroups).map(([value, rows]) => {
      const heading = element("h3", "", value || "(none)", " ", element("small", "", plural(rows[0]?.size ?? 0, "document")));
      return element("div", "", heading, bars(rows, linkTo));
    });
    holder.replaceChildren(element("div", "panels", ...panels));
  }
}

/**
 * @param {string} pattern @param {import("./api.js").Parameters} filter @param {Linker} linkTo @param {AbortSignal} signal
 * @returns {Promise<void>}
 */
export async function showFollowing(pattern, filter, linkTo, signal) {
  const [summary, holder] = [byId("following-summary"), byId("following")];
  summary.textContent = "Reading the collection…";
  holder.replaceChildren();
  /** @type {{results: Phrase[]}} */
  const { results } = await ask("phrases", { ...filter, after: pattern, limit: 12, min_documents: 1 }, signal);
  summary.textContent = results.length
    ? `The words after ${quote(pattern)}, with the documents that hold both.`
    : `No word follows ${quote(pattern)}, taken as whole words.`;
  const words = pattern.match(/[\p{L}\p{M}\p{N}]+/gu)?.join(" ");
  if (results.length) holder.replaceChildren(bars(results, (phrase) => linkTo(`${words} ${phrase}`)));
}
