import { byId, element, plural } from "./dom.js";

/**
 * @typedef {{title: string, documents: number, text_bytes: number, index_bytes: number, fold: string[],
 *   sequences: boolean, both_strands: boolean, count_only: boolean, examples: string[], labels: string[], history?: boolean,
 *   limits: {pattern_bytes: number}}} Info
 */

/** @param {number} bytes @returns {string} */
function size(bytes) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["bytes", "kB", "MB", "GB", "TB"][power]}`;
}

/** @type {Record<string, string>} */
const foldings = {
  case: "case",
  unicode: "how accents are composed",
  space: "kinds of white space",
  il: "I against L",
  words: "case, spacing and punctuation",
  gaps: "gaps",
};

/**
 * Describes the collection, and hides what its index cannot do.
 * @param {Info} info
 * @param {(pattern: string) => void} tryOut
 * @returns {void}
 */
export function describe(info, tryOut) {
  document.title = `${info.title} · docfreq`;
  byId("title").textContent = info.title;
  byId("description").textContent = [
    `This collection has ${plural(info.documents, "document")}, with ${size(info.text_bytes)} of ${info.sequences ? "sequences" : "text"}.`,
    `Its index takes ${size(info.index_bytes)}.`,
    info.both_strands && "Both strands count.",
    info.fold.length && `Matching ignores ${info.fold.map((name) => foldings[name] ?? name).join(", ")}.`,
    `Paste a passage, or type any substring for its exact count${info.examples.length ? ", or try one of these:" : "."}`,
  ]
    .filter(Boolean)
    .join(" ");
  const buttons = info.examples.map((example) => {
    const button = element("button", "text", example);
    button.onclick = () => tryOut(example);
    return button;
  });
  byId("examples").replaceChildren(...buttons);
  byId("case-option").hidden = info.count_only || info.sequences || info.fold.includes("case") || info.fold.includes("words");
  byId("word-option").hidden = info.count_only || info.sequences || info.fold.includes("words");
  byId("regex-option").hidden = info.count_only;
  byId("mismatches-option").hidden = info.count_only;
  byId("iupac-option").hidden = info.count_only || !info.sequences;
  byId("by").replaceChildren(new Option("nothing", ""), ...info.labels.map((label) => new Option(label)));
  byId("label").replaceChildren(new Option("all documents", ""), ...info.labels.map((label) => new Option(`${label} =`, label)));
  byId("values").removeAttribute("data-label");
  byId("label-options").hidden = info.labels.length === 0;
  byId("download-hits").hidden = !info.sequences;
  byId("phrases-section").hidden = info.count_only || info.sequences;
  byId("match-tools").hidden = info.count_only;
  if (info.count_only) {
    byId("matches-summary").textContent =
      "There are no names or snippets, because this index was built with --count-only. Build it again without that flag to see them.";
  }
}
