// Text that the site does not have yet, in the browser's storage. Each showing of the page has a
// place of its own, so tabs do not overwrite each other. Storage may be full or forbidden.
export class Shelf {
  #prefix;
  #key;

  constructor({ owner, assignment }) {
    this.#prefix = `optgrade.draft.${owner}.${assignment}.`;
    this.#key = this.#prefix + crypto.getRandomValues(new Uint32Array(2)).join("-");
  }

  // Whether it worked.
  put(record) {
    try {
      localStorage.setItem(this.#key, JSON.stringify({ ...record, at: Date.now() }));
      return true;
    } catch {
      return false;
    }
  }

  drop(key = this.#key) {
    try {
      localStorage.removeItem(key);
    } catch {
      // Then nothing was put there either.
    }
  }

  // What other showings have left, newest first.
  leftovers() {
    try {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(this.#prefix) && key !== this.#key);
      return keys.map((key) => ({ ...JSON.parse(localStorage.getItem(key)), key })).sort((a, b) => b.at - a.at);
    } catch {
      return [];
    }
  }
}
