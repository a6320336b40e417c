// Keeps the editor's text on the site, and in the browser until it is there. Where two texts
// disagree, the person chooses. It fires "state", and "newer" with a draft made elsewhere.
import { Shelf } from "./shelf.js";
import { Trouble } from "./site.js";

// From the first unsaved key press, so steady typing is saved as it goes.
const SAVE_AFTER_MS = 2000;
const RETRY_AFTER_MS = 10_000;

export class Draft extends EventTarget {
  trouble = null;
  isOnShelf = true;
  #code;
  #site;
  #url;
  #shelf;
  // The site's { text, revision } that the editor's text continues.
  #saved;
  // Sent with no answer heard. If the site turns out to hold one, that is no other tab's doing.
  #unanswered = [];
  #conflict = null;
  #leftovers = [];
  #timer = null;
  #busy = false;

  constructor(code, site, setup) {
    super();
    this.#code = code;
    this.#site = site;
    this.#url = setup.draftUrl;
    this.#shelf = new Shelf(setup);
    this.#saved = { text: code.text, revision: setup.revision };
    code.addEventListener("change", () => this.#settle());
    this.#recover();
  }

  get isUnsaved() {
    return this.#code.text !== this.#saved.text || this.#unanswered.length > 0;
  }

  get exists() {
    return this.#saved.revision > 0;
  }

  // Another text that waits for the person's choice: { kind, text }.
  get rival() {
    if (this.#conflict) return { kind: "conflict", text: this.#conflict.text };
    return this.#leftovers.length ? { kind: "leftover", text: this.#leftovers[0].text } : null;
  }

  // Call it once the editor holds the chosen text.
  dismissRival() {
    if (this.#conflict) this.#continueFrom(this.#conflict);
    else this.#shelf.drop(this.#leftovers.shift().key);
    this.#settle();
  }

  async save() {
    clearTimeout(this.#timer);
    this.#timer = null;
    if (this.#busy || this.#conflict || !this.isUnsaved) return;
    const { text } = this.#code;
    if (this.#unanswered.at(-1) !== text) this.#unanswered.push(text);
    this.#shelve();
    this.#busy = true;
    try {
      const stored = await this.#site.ask(this.#url, { text, revision: this.#saved.revision });
      const known = [this.#code.text, this.#saved.text, ...this.#unanswered];
      // A lone surrogate comes back as U+FFFD, and would look like another tab's text.
      const own = known.find((each) => wellFormed(each) === stored.text);
      if (own === undefined) this.#conflict = stored;
      else this.#continueFrom({ ...stored, text: own });
      this.trouble = null;
    } catch (trouble) {
      if (!(trouble instanceof Trouble)) throw trouble;
      this.trouble = trouble;
    } finally {
      this.#busy = false;
      this.#settle();
    }
  }

  // On coming back to the page: send what is new here, or fetch what is new elsewhere.
  async catchUp() {
    if (this.isUnsaved) return this.save();
    const stored = await this.#site.ask(this.#url).catch(() => null);
    if (!stored || this.isUnsaved || this.#conflict || stored.revision <= this.#saved.revision) return;
    this.#continueFrom(stored);
    if (stored.text !== this.#code.text) this.dispatchEvent(new CustomEvent("newer", { detail: stored.text }));
    this.#settle();
  }

  #recover() {
    for (const left of this.#shelf.leftovers()) {
      const continuesSaved = left.revision === this.#saved.revision || left.unanswered === this.#saved.text;
      if (continuesSaved && !this.isUnsaved && left.text !== this.#code.text) {
        // Its last save may still be on the way.
        if (left.unanswered !== undefined) this.#unanswered.push(left.unanswered);
        this.#code.replace(left.text);
      }
      if (left.text !== this.#code.text) this.#leftovers.push(left);
      else if (this.isOnShelf) this.#shelf.drop(left.key);
    }
  }

  #continueFrom(stored) {
    this.#saved = stored;
    this.#unanswered = [];
    this.#conflict = null;
  }

  #shelve() {
    if (!this.isUnsaved) return this.#shelf.drop();
    const record = { text: this.#code.text, revision: this.#saved.revision, unanswered: this.#unanswered.at(-1) };
    this.isOnShelf = this.#shelf.put(record);
  }

  #settle() {
    this.#shelve();
    if (this.isUnsaved && !this.#conflict && !this.#busy) {
      this.#timer ??= setTimeout(() => this.save(), this.trouble ? RETRY_AFTER_MS : SAVE_AFTER_MS);
    }
    this.dispatchEvent(new Event("state"));
  }
}

function wellFormed(text) {
  return text.replace(/\p{Surrogate}/gu, "\uFFFD");
}
