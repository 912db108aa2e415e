// The address holds all that the page shows.

/**
 * A document that is open, with the match to mark. Its name guards against renumbering. It may be the last version
 * before a commit that removed the pattern.
 * @typedef {{number: number, name: string | null, part: number, offset: number, length: number,
 *   removedBy?: string}} Place
 * @typedef {{patterns: string[], chosen: number, ignoreCase: boolean, iupac: boolean,
 *   word: boolean, regex: boolean, mismatches: number, window: number, stretch: number,
 *   words: string, by: string, label: string, value: string,
 *   order: "top" | "list", page: number, open: Place | null}} State
 */

const usualWords = "1-3";

/** @returns {State} */
export function readAddress() {
  const query = new URLSearchParams(location.search);
  /** @param {string} name @returns {number} */
  const whole = (name) => Math.max(0, Number.parseInt(query.get(name) ?? "", 10) || 0);
  const patterns = query.has("q") ? query.getAll("q") : [""];
  return {
    patterns,
    chosen: Math.min(whole("at"), patterns.length - 1),
    ignoreCase: query.has("i"),
    iupac: query.has("iupac"),
    word: query.has("word"),
    regex: query.has("regex"),
    mismatches: Math.min(3, whole("mismatches")),
    window: whole("window"),
    words: query.get("words") ?? usualWords,
    by: query.get("by") ?? "",
    label: query.get("label") ?? "",
    value: query.get("value") ?? "",
    stretch: whole("stretch"),
    order: query.get("order") === "list" ? "list" : "top",
    page: whole("page"),
    open: query.has("doc")
      ? {
          number: whole("doc"),
          name: query.get("name"),
          part: whole("part"),
          offset: whole("offset"),
          length: whole("length"),
          removedBy: query.get("removed") ?? "",
        }
      : null,
  };
}

/** @param {State} state @returns {string} */
export function addressOf(state) {
  const query = new URLSearchParams(state.patterns.some(Boolean) ? state.patterns.map((pattern) => ["q", pattern]) : []);
  const { open } = state;
  const rest = {
    at: state.chosen,
    i: Number(state.ignoreCase),
    iupac: Number(state.iupac),
    word: Number(state.word),
    regex: Number(state.regex),
    mismatches: state.mismatches,
    window: state.window,
    words: state.words !== usualWords && state.words,
    by: state.by,
    label: state.label,
    value: state.value,
    stretch: state.stretch,
    order: state.order === "list" && "list",
    page: state.page,
    doc: open && String(open.number),
    name: open?.name,
    part: open?.part,
    offset: open?.offset,
    length: open?.length,
    removed: open?.removedBy,
  };
  for (const [name, value] of Object.entries(rest)) {
    if (value) query.set(name, String(value));
  }
  return query.size ? `?${query}` : location.pathname;
}
