// The dialog that shows a document at a match, a piece at a time.
import { ask } from "./api.js";
import { byId, element, number, typed } from "./dom.js";

/**
 * @typedef {{name: string, parts: number, part: number, part_name: string, part_length: number,
 *   offset: number, next_offset?: number, text: string, text_base64?: string}} Piece
 */

const pieceBytes = 32_000;

/**
 * @param {import("./state.js").Place} place
 * @param {AbortSignal} signal
 * @param {(work: Promise<void>) => void} report
 * @param {number} [from]
 * @returns {Promise<void>}
 */
export async function showDocument(place, signal, report, from = Math.max(0, place.offset - pieceBytes / 2)) {
  /** @type {import("./api.js").Parameters} */
  const name = place.name === null ? {} : { name: place.name };
  /** @type {Piece} */
  const piece = await ask("document", { number: place.number, ...name, part: place.part, offset: from, length: pieceBytes }, signal);
  // Offsets count bytes, so the text is cut as bytes.
  const bytes = piece.text_base64 ? Uint8Array.from(atob(piece.text_base64), (c) => c.charCodeAt(0)) : new TextEncoder().encode(piece.text);
  /** @param {number} lo @param {number} [hi] @returns {string} */
  const text = (lo, hi) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes.subarray(lo, hi));
  const start = Math.max(0, place.offset - piece.offset);
  const end = Math.max(0, place.offset + place.length - piece.offset);
  const mark = element("mark", "", text(start, end));
  const contig = piece.part_name && `${piece.part_name}, part ${number(piece.part + 1)} of ${number(piece.parts)}. `;
  byId("reader-name").textContent = piece.name || "Document";
  byId("reader-place").textContent =
    `${contig}Bytes ${number(piece.offset)} to ${number(piece.offset + bytes.length)} of ${number(piece.part_length)}.`;
  const view = byId("reader-text");
  view.replaceChildren(text(0, start), mark, text(end));
  view.tabIndex = 0;

  /** @param {string} id @param {number | undefined} offset @returns {void} */
  const lead = (id, offset) => {
    const button = typed(id, HTMLButtonElement);
    button.disabled = offset === undefined;
    button.onclick = () => report(showDocument(place, signal, report, offset));
  };
  lead("reader-earlier", piece.offset ? Math.max(0, piece.offset - pieceBytes) : undefined);
  lead("reader-later", piece.next_offset);
  const dialog = typed("reader", HTMLDialogElement);
  if (!dialog.open) dialog.showModal();
  view.scrollTop = 0;
  if (mark.textContent) mark.scrollIntoView({ block: "center" });
  view.focus();
}
