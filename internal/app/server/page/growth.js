// The chart of how the document count falls as the pattern grows.
import { ask } from "./api.js";
import { byId, number, plural, quote, shape } from "./dom.js";

/** @typedef {{length: number, letter: string, documents: number}} Point */

const mostPoints = 200;

/**
 * @param {string} pattern
 * @param {import("./api.js").Parameters} options
 * @param {AbortSignal} signal
 * @returns {Promise<void>}
 */
export async function showGrowth(pattern, options, signal) {
  const letters = [...pattern];
  const count = Math.min(letters.length, mostPoints);
  // The count falls fastest at the start, so a long pattern keeps every point there.
  const lengths = Array.from({ length: count }, (_, i) => i + 1 + Math.round((letters.length - count) * ((i + 1) / count) ** 4));
  const prefixes = lengths.map((length) => letters.slice(0, length).join(""));
  /** @type {import("./counts.js").Counts} */
  const counts = await ask("count", options, signal, prefixes);
  const points = lengths.map((length, i) => ({ length, letter: letters[length - 1] ?? "", documents: counts.documents[i] ?? 0 }));
  const unique = points.findIndex((point) => point.documents === 1);
  const absent = points.findIndex((point) => point.documents === 0);
  const sentences = [];
  if (unique >= 0)
    sentences.push(`Unique to one document by ${plural(lengths[unique] ?? 0, "character")}: ${quote(prefixes[unique] ?? "")}.`);
  if (absent >= 0) sentences.push(`In no document by ${plural(lengths[absent] ?? 0, "character")}: ${quote(prefixes[absent] ?? "")}.`);
  byId("growth-summary").textContent =
    sentences.join(" ") || `Not unique: all of ${quote(pattern)} is in ${plural(points.at(-1)?.documents ?? 0, "document")}.`;
  const holder = byId("growth");
  const draw = () => holder.replaceChildren(chart(points, points[unique], holder.clientWidth));
  draw();
  window.onresize = draw;
}

/**
 * The scale is logarithmic, with a line for 0 one step below that for 1.
 * @param {Point[]} points
 * @param {Point | undefined} unique
 * @param {number} width
 * @returns {SVGElement}
 */
function chart(points, unique, width) {
  const [left, right, top, bottom, height] = [44, width - 14, 10, 128, 170];
  const decades = Math.max(1, Math.ceil(Math.log10(Math.max(1, ...points.map((point) => point.documents)))));
  const longest = points.at(-1)?.length ?? 1;
  const step = (right - left - 12) / Math.max(1, longest - 1);
  /** @param {number} length @returns {number} */
  const x = (length) => left + 12 + step * (length - 1);
  /** @param {number} documents @returns {number} */
  const y = (documents) => bottom - ((documents && 1 + Math.log10(documents)) * (bottom - top)) / (decades + 1);
  const svg = shape("svg", { width, height, role: "img", "aria-labelledby": "growth-heading growth-summary" });
  for (const level of [0, ...Array.from({ length: decades + 1 }, (_, i) => 10 ** i)]) {
    svg.append(
      shape("line", { class: "grid", x1: left, x2: right, y1: y(level), y2: y(level) }),
      shape("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, level.toLocaleString("en", { notation: "compact" })),
    );
  }
  if (unique) svg.append(shape("line", { class: "unique", x1: x(unique.length), x2: x(unique.length), y1: top, y2: bottom }));
  svg.append(shape("polyline", { class: "curve", points: points.map((point) => `${x(point.length)},${y(point.documents)}`).join(" ") }));
  const spelled = step >= 8;
  for (const { length, letter, documents } of points) {
    const tip = shape("title", {}, `${plural(length, "character")}: ${plural(documents, "document")}`);
    svg.append(shape("circle", { class: "point", cx: x(length), cy: y(documents), r: spelled ? 3.5 : 1.5 }, tip));
    if (spelled)
      svg.append(shape("text", { class: "letter", x: x(length), y: bottom + 18, "text-anchor": "middle" }, letter.trim() || "·"));
  }
  for (const length of spelled ? [] : [1, Math.round(longest / 2), longest]) {
    svg.append(shape("text", { x: x(length), y: bottom + 18, "text-anchor": "middle" }, number(length)));
  }
  svg.append(shape("text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, "documents (log scale) by characters typed"));
  return svg;
}
