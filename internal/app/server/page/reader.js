// The dialog that shows a document, a piece at a time, and steps through its matches.
import { ask } from "./api.js";
import { byId, marked, number, typed } from "./dom.js";
import { clearErrors, report } from "./errors.js";

/**
 * @typedef {{text: string, text_base64?: string}} Text
 * @typedef {Text & {name: string, parts: number, part: number, part_name: string, part_length: number,
 *   offset: number, next_offset?: number, original?: Text & {offset: number, part_length: number,
 *   marks: {start: number, end: number}[]}}} Piece
 * @typedef {{part: number, offset: number, length: number}} Match
 * @typedef {{occurrences: number, offset: number, next_offset?: number, results: Match[]}} Matches
 */

const pieceBytes = 32_000;
const pageSize = 1000;

/** @param {string} id @param {(() => void) | false} action @returns {void} */
function lead(id, action) {
  const button = typed(id, HTMLButtonElement);
  button.disabled = !action;
  button.onclick = action || null;
}

/** @param {Text} text @returns {Uint8Array} */
function bytesOf(text) {
  return text.text_base64 ? Uint8Array.from(atob(text.text_base64), (c) => c.charCodeAt(0)) : new TextEncoder().encode(text.text);
}

/**
 * Draws a piece as it was written, if the server knows that. Its marks are then those of the nearby matches.
 * @param {Piece} piece @param {Match[]} nearby @param {Match} current @returns {void}
 */
function drawPiece(piece, nearby, current) {
  const spans =
    piece.original?.marks.map((mark, i) => ({ ...mark, current: nearby[i] === current })) ??
    nearby.map((match) => ({
      start: match.offset - piece.offset,
      end: match.offset + match.length - piece.offset,
      current: match === current,
    }));
  const contig = piece.part_name && `${piece.part_name}, part ${number(piece.part + 1)} of ${number(piece.parts)}. `;
  byId("reader-name").textContent = piece.name || "Document";
  const shown = piece.original ?? piece;
  const end = shown.offset + bytesOf(shown).length;
  byId("reader-place").textContent = `${contig}Bytes ${number(shown.offset)} to ${number(end)} of ${number(shown.part_length)}.`;
  const view = byId("reader-text");
  view.replaceChildren(...marked(bytesOf(shown), spans));
  view.tabIndex = 0;
  const dialog = typed("reader", HTMLDialogElement);
  if (!dialog.open) {
    dialog.showModal();
    view.focus();
  }
  view.scrollTop = 0;
  view.querySelector(".current")?.scrollIntoView({ block: "center" });
}

/**
 * @param {import("./state.js").Place} place
 * @param {import("./api.js").Parameters} query
 * @param {AbortSignal} signal
 * @returns {Promise<void>}
 */
export async function showDocument(place, query, signal) {
  /** @type {Match[]} */
  const matches = [];
  let total = 0;
  let latest = 0;

  /** Fetches matches until there are enough, or no more. @param {() => boolean} areEnough @returns {Promise<void>} */
  async function fetchUntil(areEnough) {
    for (let offset = matches.length; offset === 0 || (offset < total && !areEnough()); offset = matches.length) {
      /** @type {Matches} */
      const page = await ask("locate", { ...query, number: place.number, offset, limit: pageSize }, signal);
      total = page.occurrences;
      matches.splice(offset, pageSize, ...page.results);
      if (!page.results.length) return;
    }
  }

  /** Shows a match, or with an offset other text of its part. @param {number} rank @param {number} [from] @returns {Promise<void>} */
  async function show(rank, from) {
    const turn = ++latest;
    await fetchUntil(() => matches.length > rank);
    const current = matches[rank] ?? place;
    /** @type {import("./api.js").Parameters} */
    const name = place.name === null ? {} : { name: place.name };
    const offset = from ?? Math.max(0, current.offset - pieceBytes / 2);
    /** @param {Match | undefined} m @returns {boolean} */
    const isPast = (m) => m !== undefined && (m.part > current.part || (m.part === current.part && m.offset >= offset + pieceBytes));
    await fetchUntil(() => isPast(matches.at(-1)));
    const nearby = matches.filter((m) => m.part === current.part && m.offset + m.length > offset && !isPast(m));
    const marks = nearby.map((match) => `${match.offset}-${match.length}`).join(".");
    const where = { number: place.number, ...name, part: current.part, offset, length: pieceBytes };
    /** @type {Piece} */
    const piece = await ask("document", { ...where, original: "true", marks }, signal);
    if (turn !== latest) return;
    drawPiece(piece, nearby, current);
    byId("reader-match").textContent = total ? `${number(rank + 1)} of ${number(total)}` : "No match";
    lead("reader-previous", total > 1 && rank > 0 && (() => report(show(rank - 1))));
    lead("reader-next", rank + 1 < total && (() => report(show(rank + 1))));
    lead("reader-earlier", piece.offset > 0 && (() => report(show(rank, Math.max(0, piece.offset - pieceBytes)))));
    lead("reader-later", piece.next_offset !== undefined && (() => report(show(rank, piece.next_offset))));
  }

  clearErrors();
  byId("reader-note").textContent = place.removedBy
    ? `This is the file as it was before commit ${place.removedBy} removed the last match.`
    : "";
  await fetchUntil(() => true);
  const first = matches.findIndex((match) => match.part === place.part && match.offset === place.offset);
  await show(Math.max(0, first));
}
