// Typesets the TeX that the server leaves as text in elements of class "math".
for (const element of document.querySelectorAll(".math")) {
  katex.render(element.textContent, element, {
    displayMode: element.tagName === "DIV",
    throwOnError: false,
    strict: "ignore",
    trust: false,
    maxExpand: 200,
    maxSize: 20,
  });
}
