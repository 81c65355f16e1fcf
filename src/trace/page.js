// @ts-check
// Steps through the trace that `page.rs` has put in the page. All of it reaches the document as text.
"use strict";

/**
 * @typedef {object} Run
 * @property {string} title
 * @property {string[] | null} source The lines of a translated program.
 * @property {string[]} entities
 * @property {string[]} pinned The entities that are shown even when empty.
 * @property {string[]} texts Elsewhere, a text is an index of this.
 * @property {[number | null, number, number][]} frames The frame around each, and its texts around the hole.
 *
 * @typedef {object} Step The state before one transition, or the end of the run.
 * @property {number | null} number
 * @property {number | null} frame
 * @property {number} redex
 * @property {number | null} residual
 * @property {[number, number, number] | null} phrase Line, column and length in the source.
 * @property {[number, number | null, number | null][]} changes Entity, key and value. No key clears, and no value removes.
 * @property {number[]} notes
 * @property {string} output What has been written since the step before.
 */

const MOST_ENTRIES = 500;
const MOST_OUTPUT = 20000;
const LINES_AROUND = 5;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const slider = /** @type {HTMLInputElement} */ (element("slider"));
const finder = /** @type {HTMLInputElement} */ (element("find"));

/** @type {{run: Run, steps: Step[]}} */
const { run, steps } = JSON.parse(element("data").textContent ?? "");
let current = 0;

/**
 * @param {string} tag
 * @param {(string | Node)[]} children
 */
function create(tag, ...children) {
  const created = document.createElement(tag);
  created.append(...children);
  return created;
}

/** @param {Step} step */
function showTerm(step) {
  const frames = [];
  for (let frame = step.frame; frame !== null; frame = run.frames[frame][0]) frames.unshift(run.frames[frame]);
  const before = frames.map(([, text], depth) => `${" ".repeat(depth)}${run.texts[text]}\n`);
  const after = frames.map(([, , text], depth) => (run.texts[text] ? `\n${" ".repeat(depth)}${run.texts[text]}` : ""));
  const redex = create("mark", run.texts[step.redex]);
  const term = element("term");
  term.replaceChildren(before.join("") + " ".repeat(frames.length), redex, after.reverse().join(""));
  term.scrollTop = redex.offsetTop - term.clientHeight / 2;
}

/** @param {Step} step */
function showSource({ phrase }) {
  element("program").hidden = run.source === null;
  const [line, column, length] = phrase ?? [0, 0, 0];
  const first = Math.max(line - LINES_AROUND, 1);
  const lines = (run.source ?? []).slice(first - 1, first + 2 * LINES_AROUND).flatMap((text, index) => {
    const number = `${String(first + index).padStart(4)}  `;
    if (first + index !== line) return [`${number}${text}\n`];
    const characters = Array.from(text);
    const part = (/** @type {number} */ from, to = Infinity) => characters.slice(from, to).join("");
    const end = column - 1 + length;
    return [number + part(0, column - 1), create("mark", part(column - 1, end)), `${part(end)}\n`];
  });
  element("source").replaceChildren(...lines);
}

/** Shows the entities and the output, which are the sum of all the steps so far. */
function showState() {
  /** @type {Map<number, number>[]} */
  const tables = run.entities.map(() => new Map());
  let output = "";
  for (const step of steps.slice(0, current + 1)) {
    output += step.output;
    for (const [entity, key, value] of step.changes) {
      if (key === null) tables[entity].clear();
      else if (value === null) tables[entity].delete(key);
      else tables[entity].set(key, value);
    }
  }
  element("output").textContent = output.length > MOST_OUTPUT ? `...${output.slice(-MOST_OUTPUT)}` : output;
  element("output").scrollTop = element("output").scrollHeight;
  const names = [...new Set([...run.pinned, ...run.entities])].filter((name) => run.entities.includes(name));
  const sections = names.flatMap((name) => {
    const entity = run.entities.indexOf(name);
    const entries = [...tables[entity]];
    if (entries.length === 0 && !run.pinned.includes(name)) return [];
    const changed = new Set(steps[current].changes.filter(([other]) => other === entity).map(([, key]) => key));
    const rows = entries
      .filter(([key], index) => index >= entries.length - MOST_ENTRIES || changed.has(key))
      .slice(0, 2 * MOST_ENTRIES)
      .map(([key, value]) => {
        const text = [run.texts[key], run.texts[value]].filter(Boolean).join(" |-> ");
        return create("div", changed.has(key) ? create("mark", text) : text);
      });
    const count = rows.length < entries.length ? ` (${rows.length} of ${entries.length} entries)` : "";
    const table = create("pre", ...rows);
    table.id = `entity-${name}`;
    return [create("h2", name + count), table];
  });
  element("entities").replaceChildren(...sections);
}

/** @param {number} index */
function show(index) {
  current = Math.max(0, Math.min(index, steps.length - 1));
  const step = steps[current];
  slider.value = String(current);
  element("position").textContent = step.number ? `Transition ${step.number} of ${steps.at(-2)?.number}` : "End";
  const arrow = step.residual === null ? [] : [`${run.texts[step.redex]} ---> ${run.texts[step.residual]}`];
  element("transition").textContent = [...arrow, ...step.notes.map((note) => run.texts[note])].join("\n");
  showTerm(step);
  showSource(step);
  showState();
}

/** Goes to the transition whose number is in the address, as in `trace.html#12`. */
function showAddressed() {
  const index = steps.findIndex(({ number }) => (number ?? Infinity) >= (Number(location.hash.slice(1)) || 0));
  show(index);
}

/** @type {[string, string, () => number][]} A button, its key, and where they lead. */
const moves = [
  ["first", "Home", () => 0],
  ["back", "ArrowLeft", () => current - 1],
  ["forward", "ArrowRight", () => current + 1],
  ["last", "End", () => steps.length - 1],
];
for (const [id, key, target] of moves) {
  element(id).addEventListener("click", () => show(target()));
  document.addEventListener("keydown", (event) => {
    if (event.key !== key || event.altKey || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    show(target());
  });
}
finder.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  const matches = (/** @type {Step} */ step) => run.texts[step.redex].includes(finder.value);
  const later = steps.findIndex((step, index) => index > current && matches(step));
  const found = later < 0 ? steps.findIndex(matches) : later;
  if (found >= 0) show(found);
});
slider.max = String(steps.length - 1);
slider.addEventListener("input", () => show(Number(slider.value)));
window.addEventListener("hashchange", showAddressed);
document.title = element("title").textContent = run.title;
showAddressed();
