// Ties the editor, its draft and its practice runs to templates/practice/editor.html.
import { Code } from "./code.js";
import { Draft } from "./draft.js";
import { Practice } from "./practice.js";
import { Site, csrfToken } from "./site.js";

const byId = (id) => document.getElementById(id);
const setup = JSON.parse(byId("editor-setup").textContent);
const { words } = setup;

const code = new Code(byId("code"), setup);
const site = new Site(setup);
const draft = new Draft(code, site, setup);
const practice = new Practice(code, site, setup, tell);

// A screen reader repeats a live region whenever it is written, even with the same words.
function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function tell(status, { spoken = "", refused = false } = {}) {
  const line = byId("run-status");
  line.classList.toggle("refused", refused);
  write(line.firstElementChild, status);
  write(line.lastElementChild, spoken);
}

// The draft

function showDraft() {
  const { rival, isUnsaved } = draft;
  const trouble = isUnsaved && draft.trouble;
  const stuck = trouble || rival?.kind === "conflict";
  write(byId("draft-status"), stuck ? words.unsaved : isUnsaved ? words.saving : draft.exists ? words.saved : "");
  byId("draft-trouble").hidden = !trouble;
  write(byId("draft-trouble"), trouble ? `${trouble.message} ${draft.isOnShelf ? words.keptHere : words.keptNowhere}` : "");
  byId("rival").hidden = !rival;
  write(byId("rival").querySelector("[role=alert]"), rival ? words[rival.kind] : "");
  write(byId("rival").querySelector("pre"), rival?.text ?? "");
}

draft.addEventListener("state", showDraft);
site.addEventListener("session", () => (byId("sign-in-again").hidden = site.signedIn));
for (const name of ["focus", "online"]) addEventListener(name, () => draft.catchUp());
document.addEventListener("visibilitychange", () => (document.hidden ? draft.save() : draft.catchUp()));
addEventListener("beforeunload", (event) => draft.isUnsaved && !draft.isOnShelf && event.preventDefault());

// Replacing the whole text. A phone has no Ctrl+Z, so a button leads back until the next edit.

const replaced = byId("replaced");
let ownText;

function replaceWith(text, reason) {
  if (text === code.text) return;
  if (replaced.hidden) ownText = code.text;
  code.replace(text);
  replaced.hidden = text === ownText;
  write(replaced.firstElementChild, words[reason]);
}

code.addEventListener("change", () => (replaced.hidden = true));
draft.addEventListener("newer", ({ detail }) => replaceWith(detail, "newer"));
replaced.querySelector("button").addEventListener("click", () => {
  code.replace(ownText);
  code.focus();
});
for (const button of document.querySelectorAll(".origins button")) {
  button.addEventListener("click", () => replaceWith(setup.origins[button.value], button.value));
}
for (const button of byId("rival").querySelectorAll("button")) {
  button.addEventListener("click", () => {
    if (button.value === "other") replaceWith(draft.rival.text, "other");
    draft.dismissRival();
    draft.save();
    code.focus();
  });
}

// Run and Submit

function run() {
  draft.save();
  practice.run();
}

code.addEventListener("run", run);
byId("run").addEventListener("click", run);

const form = byId("editor-form");
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (!code.text.trim()) return tell(words.empty, { refused: true });
  form.elements.source.value = code.text;
  try {
    // Else a lost network or session would lead away to another page, with nothing handed in.
    await Promise.all([site.ask(setup.draftUrl), draft.save()]);
  } catch (trouble) {
    return tell(`${words.notSubmitted} ${trouble.message}`, { refused: true });
  }
  form.elements.csrfmiddlewaretoken.value = csrfToken();
  form.submit();
});

showDraft();
byId("editor").hidden = false;
