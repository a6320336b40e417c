// CodeMirror, behind the few operations that the page needs. It fires "change" and "run".
import * as cm from "../../vendor/codemirror/codemirror.min.js";
import { carried, marks, setMarks } from "./marks.js";
import { theme } from "./theme.js";

export class Code extends EventTarget {
  #view;
  #snapshots = new Set();
  // Tab indents only for someone who is editing. One who tabs through the page is never held.
  #editing = false;

  constructor(host, { text, words, phrases }) {
    super();
    // In the document CodeMirror would add a <style>, which the content security policy blocks,
    // and without its rules typed spaces are corrupted. In a shadow root it adopts a sheet.
    const root = host.attachShadow({ mode: "open" });
    // An id does not reach across the root's boundary, so the description has to be inside.
    root.append(Object.assign(document.createElement("p"), { id: "keys", hidden: true, textContent: words.keys }));
    const stopEditing = () => void (this.#editing = false);
    const keys = [
      { key: "Mod-Enter", run: () => this.dispatchEvent(new Event("run")) },
      { key: "Ctrl-Enter", run: () => this.dispatchEvent(new Event("run")) },
      { key: "Tab", run: (view) => this.#editing && cm.indentMore(view), shift: (view) => this.#editing && cm.indentLess(view) },
      { key: "Escape", run: () => (stopEditing(), true) },
    ];
    const extensions = [
      cm.lineNumbers(),
      cm.highlightActiveLineGutter(),
      cm.highlightSpecialChars(),
      cm.history(),
      cm.pythonLanguage,
      cm.indentUnit.of("    "),
      cm.indentOnInput(),
      cm.bracketMatching(),
      cm.keymap.of([...keys, ...cm.defaultKeymap, ...cm.historyKeymap]),
      cm.EditorState.phrases.of(phrases),
      cm.EditorView.contentAttributes.of({ "aria-label": words.label, "aria-describedby": "keys" }),
      cm.EditorView.domEventHandlers({ blur: stopEditing, mousedown: () => void (this.#editing = true), beforeinput: typeOverSelection }),
      cm.EditorView.updateListener.of((update) => this.#updated(update)),
      marks,
      theme,
    ];
    this.#view = new cm.EditorView({ doc: text, extensions, root, parent: root });
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  // One step of the undo history.
  replace(text) {
    const changes = { from: 0, to: this.#view.state.doc.length, insert: text };
    this.#view.dispatch({ changes, annotations: cm.isolateHistory.of("full") });
  }

  focus() {
    this.#view.focus();
  }

  // The text as it is now. Until it is released, its line numbers can be followed through edits.
  snapshot() {
    const { state } = this.#view;
    const snapshot = { text: this.text, doc: state.doc, since: state.changes() };
    this.#snapshots.add(snapshot);
    return snapshot;
  }

  release(snapshot) {
    this.#snapshots.delete(snapshot);
  }

  mark(snapshot, findings) {
    const found = findings.map(({ message, lines }) => ({ message, lines: lines.map((number) => lineOf(snapshot, number)) }));
    const effects = [setMarks.of(carried(found, snapshot.since))];
    if (found.length && snapshot.since.empty) effects.push(cm.EditorView.scrollIntoView(found[0].lines[0].from, { yMargin: 80 }));
    this.#view.dispatch({ effects });
  }

  goTo(snapshot, number) {
    const { from, text } = lineOf(snapshot, number);
    const anchor = snapshot.since.mapPos(from + text.length - text.trimStart().length);
    this.#view.dispatch({ selection: { anchor }, effects: cm.EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.focus();
  }

  #updated({ docChanged, changes, transactions }) {
    const edits = ["input", "delete", "select"];
    if (transactions.some((each) => edits.some((kind) => each.isUserEvent(kind)))) this.#editing = true;
    if (!docChanged) return;
    for (const snapshot of this.#snapshots) snapshot.since = snapshot.since.compose(changes);
    this.dispatchEvent(new Event("change"));
  }
}

// Left to itself, Chromium joins the selection's lines with inline styles, which the policy blocks.
function typeOverSelection({ inputType, data }, view) {
  if (inputType !== "insertText" || !data || view.composing || view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
  return true;
}

// Python may report an unclosed block one line past the end.
function lineOf({ doc }, number) {
  return doc.line(Math.min(Math.max(number, 1), doc.lines));
}
