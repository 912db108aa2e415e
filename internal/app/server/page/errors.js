import { Refusal } from "./api.js";
import { byId } from "./dom.js";

/** The reader covers the page, so it has a place of its own. @param {string} message @returns {void} */
function showError(message) {
  for (const id of ["error", "reader-error"]) byId(id).textContent = message;
}

/** @returns {void} */
export const clearErrors = () => showError("");

/**
 * Shows why work failed, and empties the parts of the page that would be out of date.
 * @param {Promise<unknown>} work
 * @param {string[]} stale
 * @returns {void}
 */
export function report(work, ...stale) {
  work.catch((error) => {
    if (error.name === "AbortError") return;
    for (const id of stale) byId(id).replaceChildren();
    if (error instanceof Refusal && error.status === 401) {
      showError(sessionStorage.getItem("token") ? "That is not the token." : "");
      byId("unlock").hidden = false;
      byId("token").focus();
      return;
    }
    showError(error instanceof Refusal ? `Not answered: ${error.message}.` : "The server cannot be reached.");
  });
}
