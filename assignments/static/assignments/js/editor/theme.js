// The editor's look. No sheet of the page reaches into its shadow root, but the tokens do.
import { EditorView, HighlightStyle, syntaxHighlighting, tags } from "../../vendor/codemirror/codemirror.min.js";

const frame = EditorView.theme({
  "&": { maxHeight: "62vh", color: "var(--ink)", fontSize: "var(--code-size)" },
  "&.cm-focused": { outline: "none" },
  // Above the gutter, which would cover an outline.
  "&.cm-focused::after": { content: '""', position: "absolute", inset: 0, zIndex: 300, border: "2px solid var(--accent)", pointerEvents: "none" },
  ".cm-scroller": { overflow: "auto", fontFamily: "var(--mono)", lineHeight: 1.6 },
  ".cm-content, .cm-gutter": { minHeight: "16rem" },
  ".cm-content": { padding: "var(--space-2) 0", caretColor: "var(--ink)" },
  ".cm-line": { padding: "0 var(--space-3)" },
  ".cm-gutters": { border: "none", backgroundColor: "var(--sunken)", color: "var(--muted)" },
  ".cm-lineNumbers .cm-gutterElement": { minWidth: "2.5rem", padding: "0 var(--space-2)" },
  ".cm-activeLineGutter": { backgroundColor: "transparent", color: "var(--ink)", fontWeight: 600 },
  "&.cm-focused .cm-matchingBracket": { backgroundColor: "var(--accent-soft)", outline: "1px solid var(--line-strong)" },
  ".failing": { backgroundColor: "var(--bad-soft)", boxShadow: "inset 3px 0 var(--bad)" },
  // It wraps to what is visible and stays there, however long the lines are.
  "[data-note]::after": {
    content: "attr(data-note)",
    display: "block",
    position: "sticky",
    left: "3.25rem",
    width: "calc(100cqw - 5rem)",
    paddingBlock: "var(--space-1) var(--space-2)",
    color: "var(--bad)",
    font: "var(--text-s) / 1.45 var(--sans)",
    whiteSpace: "pre-line",
    overflowWrap: "anywhere",
  },
});

// As Pygments' classes in components.css, so that code looks the same in a report.
const colours = HighlightStyle.define([
  { tag: [tags.keyword, tags.bool, tags.null], color: "var(--accent)" },
  { tag: tags.string, color: "var(--good)" },
  { tag: tags.number, color: "var(--warn)" },
  { tag: tags.comment, color: "var(--muted)" },
  { tag: [tags.function(tags.definition(tags.variableName)), tags.definition(tags.className)], fontWeight: 600 },
]);

export const theme = [frame, syntaxHighlighting(colours)];
