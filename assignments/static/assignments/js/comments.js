// Shortens the way from a line to its comment. Without this, the same links lead to a page.
// Listens on the document because the listing arrives later.

function commentOn(link) {
  const asked = new URL(link.href).searchParams;
  const { part, line, text } = document.getElementById("new-comment").elements;
  // A page that was opened before the report came has no files in its form.
  if (!part) return false;
  part.value = asked.get("part");
  line.value = asked.get("line");
  quote(link.parentElement.textContent.trim());
  text.focus();
  text.form.scrollIntoView({ block: "nearest" });
  return true;
}

function quote(code) {
  const shown = document.getElementById("new-quote");
  shown.textContent = code;
  shown.hidden = !code;
}

function replyIn(field) {
  if (!field) return false;
  field.closest("details").open = true;
  field.focus();
  return true;
}

document.addEventListener("click", (event) => {
  const line = event.target.closest(".line-link");
  const reply = event.target.closest("[data-reply]");
  if ((line && commentOn(line)) || (reply && replyIn(document.getElementById(reply.dataset.reply)))) {
    event.preventDefault();
  }
});

document.addEventListener("input", (event) => {
  if (event.target.matches("#new-part, #new-line")) quote("");
});

// A listing is one stop for Tab, however long it is. The arrows move between its lines.
document.addEventListener("keydown", (event) => {
  const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -20, PageDown: 20 }[event.key];
  if (!step || !event.target.matches(".line-link")) return;
  const links = [...event.target.closest("pre").querySelectorAll(".line-link")];
  const next = links[Math.min(Math.max(links.indexOf(event.target) + step, 0), links.length - 1)];
  event.target.tabIndex = -1;
  next.tabIndex = 0;
  next.focus();
  event.preventDefault();
});
