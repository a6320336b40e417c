// Findings on their lines. A mark moves with its line, and goes when the line is edited.
import { Decoration, EditorView, StateEffect, StateField } from "../../vendor/codemirror/codemirror.min.js";

// Each mark is { message, lines }, and each of its lines { from, to }.
export const setMarks = StateEffect.define();

export function carried(marks, changes) {
  return marks
    .filter(({ lines }) => !lines.some(({ from, to }) => changes.touchesRange(from, to)))
    .map(({ message, lines }) => ({
      message,
      lines: lines.map(({ from, to }) => ({ from: changes.mapPos(from), to: changes.mapPos(to) })),
    }));
}

// A note is an attribute that the theme prints below its line. With a block widget in its place,
// CodeMirror takes typing on that line for the removal of the line break after it.
function decorations(marks) {
  const notes = new Map();
  for (const { message, lines } of marks) {
    const starts = lines.map(({ from }) => from);
    for (const from of starts) notes.set(from, notes.get(from) ?? []);
    notes.get(Math.max(...starts)).push(message);
  }
  const ranges = [...notes].map(([from, messages]) => {
    const attributes = messages.length ? { "data-note": messages.join("\n") } : {};
    return Decoration.line({ class: "failing", attributes }).range(from);
  });
  return Decoration.set(ranges, true);
}

export const marks = StateField.define({
  create: () => [],
  update: (before, { effects, changes }) =>
    effects.find((effect) => effect.is(setMarks))?.value ?? (changes.empty ? before : carried(before, changes)),
  provide: (field) => EditorView.decorations.from(field, decorations),
});
