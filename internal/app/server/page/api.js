/** @typedef {Record<string, string | number | boolean | string[]>} Parameters */

export class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @param {string} token @returns {void} */
export const keepToken = (token) => sessionStorage.setItem("token", token);

// Some proxies refuse a longer one.
const longestAddress = 4000;

/** @type {string | null} */
let servedState = null;
let onChange = () => {};

/** @param {Response} response @returns {void} */
function noteState(response) {
  const [before, now] = [servedState, response.headers.get("Docfreq-State")];
  // An answer that was long on its way may still have the earlier state, which sorts first.
  if (!now || (before && now <= before)) return;
  servedState = now;
  if (before) onChange();
}

/** Calls back whenever the server has opened the index anew. @param {() => void} changed @returns {void} */
export function watchIndex(changed) {
  const seconds = 3;
  onChange = changed;
  setInterval(() => document.hidden || fetch("healthz").then(noteState, () => {}), 1000 * seconds);
}

/**
 * Sends a request, and again a few times if the server is busy. With texts it is a batch.
 * @param {string} route
 * @param {Parameters} parameters
 * @param {AbortSignal | null} signal
 * @param {string[]} [texts]
 * @returns {Promise<Response>}
 */
async function send(route, parameters, signal, texts) {
  const query = new URLSearchParams(
    Object.entries(parameters).flatMap(([name, value]) => [value].flat().map((one) => [name, String(one)])),
  );
  const token = sessionStorage.getItem("token");
  const isForm = !texts && String(query).length > longestAddress;
  const batch = texts && JSON.stringify({ [route === "trace" ? "items" : "patterns"]: texts });
  for (let tries = 1; ; tries++) {
    const response = await fetch(`api/v1/${route}?${isForm ? "" : query}`, {
      signal,
      method: batch || isForm ? "POST" : "GET",
      body: isForm ? query : (batch ?? null),
      headers: token ? { Authorization: `Bearer ${token}` } : {},
    });
    noteState(response);
    if (response.ok) return response;
    if (response.status !== 429 || tries === 3) {
      const answer = await response.json().catch(() => ({ error: `the server answers ${response.status}` }));
      throw new Refusal(response.status, answer.error);
    }
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
}

/**
 * Returns an answer, unless its signal has ended: so an older one never replaces a newer one.
 * @template T
 * @param {string} route
 * @param {Parameters} parameters
 * @param {AbortSignal | null} signal
 * @param {string[]} [texts]
 * @returns {Promise<T>}
 */
export async function ask(route, parameters, signal, texts) {
  const answer = await (await send(route, parameters, signal, texts)).json();
  signal?.throwIfAborted();
  return answer;
}

/**
 * A plain link could not carry the token.
 * @param {string} name
 * @param {string} route
 * @param {Parameters} parameters
 * @param {string[]} [texts]
 * @returns {Promise<void>}
 */
export async function download(name, route, parameters, texts) {
  const response = await send(route, { ...parameters, format: "csv" }, null, texts);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
