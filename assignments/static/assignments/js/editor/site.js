// Requests to the site, and the ways in which they fail.
const PATIENCE_MS = 15_000;
// Browsers let a request outlive its page only up to 64 kB, and a character may take three bytes.
const LONGEST_KEPT_ALIVE = 20_000;

// `kind` is "refused", with the site's own reason, or the name of one of the page's words.
export class Trouble extends Error {
  constructor(kind, message) {
    super(message);
    this.kind = kind;
  }
}

// From the cookie, since signing in again makes the page's own token void.
export function csrfToken() {
  return document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
}

export class Site extends EventTarget {
  signedIn = true;

  constructor({ owner, words }) {
    super();
    this.owner = owner;
    this.words = words;
  }

  // A GET, or with `fields` a POST. Gives the answer's JSON or throws a Trouble.
  async ask(url, fields) {
    const { response, answer } = await this.#send(url, fields);
    const { status, type } = response;
    const signedOut = type === "opaqueredirect" || status === 403;
    if (signedOut || answer) {
      this.signedIn = !signedOut;
      this.dispatchEvent(new Event("session"));
    }
    if (answer?.detail) throw new Trouble("refused", answer.detail);
    if (answer && (response.ok || status === 409)) return answer;
    if (status === 413) throw new Trouble("refused", this.words.tooLong);
    throw this.#trouble(signedOut ? "signedOut" : status === 404 ? "gone" : "offline");
  }

  async #send(url, fields) {
    const options = {
      headers: { "X-CSRFToken": csrfToken(), "X-Editor-Owner": this.owner },
      redirect: "manual",
      signal: AbortSignal.timeout(PATIENCE_MS),
    };
    if (fields) {
      const body = new FormData();
      for (const [name, value] of Object.entries(fields)) body.append(name, value);
      Object.assign(options, { method: "POST", body, keepalive: JSON.stringify(fields).length < LONGEST_KEPT_ALIVE });
    }
    try {
      const response = await fetch(url, options);
      return { response, answer: await response.json().catch(() => null) };
    } catch {
      throw this.#trouble("offline");
    }
  }

  #trouble(kind) {
    return new Trouble(kind, this.words[kind]);
  }
}
