// Opens and closes a case's detail. Listens on the document because the report arrives later.
document.addEventListener("click", (event) => {
  const button = event.target.closest("button.disclosure");
  if (!button) return;
  const detail = document.getElementById(button.getAttribute("aria-controls"));
  detail.hidden = !detail.hidden;
  button.setAttribute("aria-expanded", String(!detail.hidden));
});

// A report is too long to be read out whole, so screen readers get its one-line summary.
document.addEventListener("htmx:afterSettle", () => {
  const summary = document.querySelector("[data-announce]")?.dataset.announce;
  const status = document.getElementById("announcement");
  if (summary && status.textContent !== summary) status.textContent = summary;
});
