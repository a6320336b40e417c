// Runs the editor's text on the public cases, and shows the result on its lines and below it.
import { Trouble } from "./site.js";

// Most results come within a second; a long queue must not be polled at that pace by a class.
const QUICKEST_POLL_MS = 100;
const SLOWEST_POLL_MS = 5000;
const POLL_SHARE_OF_WAIT = 0.1;

const panel = document.getElementById("practice");
const result = document.getElementById("practice-result");
const outdated = document.getElementById("outdated");

export class Practice {
  // Snapshots of the code: the one being run, and the one whose result is on the page.
  #running = null;
  #shown = null;

  constructor(code, site, { runUrl, words }, tell) {
    Object.assign(this, { code, site, runUrl, words, tell });
    code.addEventListener("change", () => this.#compare());
    result.addEventListener("click", (event) => {
      // The report's templates link to a line of its listing, whose id ends in the line's number.
      const link = event.target.closest('a[href^="#code-"]');
      if (!link) return;
      event.preventDefault();
      code.goTo(this.#shown, Number(link.hash.split("-").at(-1)));
    });
  }

  // A run of changed code takes the place of one under way, so a hanging loop holds nobody up.
  async run() {
    const { code, words } = this;
    if (!code.text.trim()) return this.tell(words.empty, { refused: true });
    if (this.#running?.text === code.text) return;
    const snapshot = (this.#running = code.snapshot());
    panel.setAttribute("aria-busy", "true");
    this.tell(words.starting);
    try {
      const run = await this.#follow(snapshot, await this.site.ask(this.runUrl, { source: snapshot.text }));
      if (this.#running === snapshot) this.#show(snapshot, run);
    } catch (trouble) {
      if (!(trouble instanceof Trouble)) throw trouble;
      if (this.#running === snapshot) this.tell(`${words.notRun} ${trouble.message}`, { refused: true });
    } finally {
      if (this.#shown !== snapshot) code.release(snapshot);
      if (this.#running === snapshot) {
        this.#running = null;
        panel.removeAttribute("aria-busy");
      }
    }
  }

  async #follow(snapshot, run) {
    const began = performance.now();
    while (!run.finished && this.#running === snapshot) {
      this.tell(run.status);
      const pause = Math.min(Math.max(POLL_SHARE_OF_WAIT * (performance.now() - began), QUICKEST_POLL_MS), SLOWEST_POLL_MS);
      await new Promise((resume) => setTimeout(resume, pause));
      run = await this.site.ask(run.url).catch((trouble) => {
        // The run goes on without us, and its result will be there when the network is back.
        if (trouble.kind === "offline") return { ...run, status: trouble.message };
        throw trouble;
      });
    }
    return run;
  }

  #show(snapshot, { status, spoken, marks, html }) {
    this.tell(status, { spoken, refused: !html });
    if (!html) return;
    this.code.release(this.#shown);
    this.#shown = snapshot;
    // Rendered, and so escaped, by the site's templates.
    result.innerHTML = html;
    panel.hidden = false;
    this.code.mark(snapshot, marks);
    this.#compare();
  }

  #compare() {
    outdated.hidden = !this.#shown || this.#shown.text === this.code.text;
  }
}
