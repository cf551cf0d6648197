// Draws what the server sent. Every value, status and text is the server's: nothing is judged here.
// A button names what it stands for in data-target or data-position, and main.js acts on that.

import { $, el, fill, mark, typeset, typesetRule } from "./dom.js";

const WORDS = { true: "true", false: "false", null: "undefined" };
const MANY_CLAUSES = 30;
const GRAPH_SCALE = { least: 0.62, most: 1.5 };

export function drawBoard(view, hint = {}) {
  $("derive").classList.toggle("dense", view.clauses.length > MANY_CLAUSES);
  const atClause = (number) => hint.clauses?.includes(number);
  fill($("clauses"), view.clauses.map((each) => clause("li", each, atClause(each.number), hint.atom)));
  const conflict = view.conflict && { number: 0, label: "Conflict clause K", literals: view.conflict };
  fill($("conflict"), conflict && clause("div", { ...conflict, status: "false" }, atClause(0)));
  $("context").hidden = !view.levels;
  fill($("levels"), view.levels?.map(level));
  fill($("rules"), view.rules.map((each) => rule(each, each.name === hint.rule)));
  drawSteps(view);
  drawGraph(view.graph);
  drawExtras(view);
  $("levels").scrollTop = $("levels").scrollHeight;
  showUrgentClause();
}

// In a long list, one of the clauses that the message speaks of is to be in sight.
function showUrgentClause() {
  const list = $("clauses");
  const kinds = ["li.hinted", "li:has(.hinted)", "li.false", "li.unit"];
  const rows = kinds.map((kind) => [...list.querySelectorAll(kind)]).find((found) => found.length) ?? [];
  const visible = ({ offsetTop, offsetHeight }) =>
    offsetTop >= list.scrollTop && offsetTop + offsetHeight <= list.scrollTop + list.clientHeight;
  if (rows.length && !rows.some(visible)) keepInSight(list, rows[0]);
}

function opener(shape, target, attributes, ...content) {
  const key = JSON.stringify(target);
  const menu = { "data-target": key, "data-key": key, "aria-haspopup": "menu" };
  return el(`button.${shape}`, { ...menu, ...attributes }, content);
}

function clause(tag, { number, label, status, gained, literals }, hinted, hintedAtom) {
  const chips = literals.map(({ literal, text, value, watched }, index) => {
    const looks = [value ?? "", watched ? "watched" : "", Math.abs(literal) === hintedAtom ? "hinted" : ""];
    const name = `${text} in ${label}, ${WORDS[value]}${watched ? ", watched" : ""}`;
    return [
      index > 0 && el("span.or", { "aria-hidden": true }, "∨"),
      opener(`literal.${looks.join(".")}`, { literal, clause: number }, { "aria-label": name }, text),
    ];
  });
  const name = [label, status, gained && "added"].filter(Boolean).join(", ");
  return el(
    `${tag}.clause.${status}.${hinted ? "hinted" : ""}`,
    {},
    opener("label", { clause: number }, { "aria-label": name }, label, gained && el("small", {}, "new")),
    el("span.body", {}, chips.length ? chips : el("span.nothing", {}, "□")),
    number > 0 && el("span.status", { "aria-hidden": true }, status),
  );
}

function level(entries, number) {
  const chips = entries.map(({ literal, text, decision, reason }) => {
    const name = `${text}, ${decision ? "decided" : "set"} at level ${number}${reason ? ` by ${reason}` : ""}`;
    const content = [text, decision && el("sup", {}, "d")];
    const chip = opener(`literal.${decision ? "decision" : ""}`, { literal }, { "aria-label": name }, content);
    return el("span.entry", {}, chip, el("small", { title: reason, "aria-hidden": true }, reason));
  });
  const nothing = el("span.entry", {}, el("span.nothing", {}, "∅"), el("small"));
  return el("div.level", {}, el("small", {}, `level ${number}`), el("div", {}, chips.length ? chips : nothing));
}

function rule({ name, summary, applies }, hinted) {
  const attributes = { title: summary, "aria-label": `${name}, ${applies ? "applies" : "does not apply"}` };
  return opener(`${applies ? "applies" : ""}.${hinted ? "hinted" : ""}`, { rule: name }, attributes, name);
}

function drawSteps({ steps, position, length, verdict, branches }) {
  const rows = steps.map(({ number, text, state }) => {
    const attributes = {
      "data-position": number,
      "data-key": number,
      "aria-current": number === position ? "step" : null,
    };
    const button = el(
      `button.${number > position ? "undone" : ""}`,
      attributes,
      el("span.number", {}, number ? String(number) : ""),
      el("span.step.maths", {}, text),
      el("span.state.maths", {}, typeset(state)),
    );
    const closes = number === position && verdict;
    return el("li", {}, button, closes && el("p.verdict", {}, `✓ ${verdict.toUpperCase()}`));
  });
  const farther = (number, text) => el("li", {}, el("button", { "data-position": number }, el("span"), text));
  fill(
    $("steps"),
    steps[0].number > 0 && farther(0, "… back to Start"),
    rows,
    steps.at(-1).number < length && farther(length, `… on to step ${length}`),
  );
  $("branches").hidden = !branches.length;
  $("branches").textContent = `${branches.length} other branch${branches.length > 1 ? "es" : ""} ▾`;
  showPresentStep();
}

function showPresentStep() {
  const present = $("steps").querySelector("[aria-current]");
  if (present) keepInSight($("steps"), present.parentNode);
}

new ResizeObserver(showPresentStep).observe($("steps"));

// Unlike scrollIntoView, this leaves the page itself where it is.
function keepInSight(list, row) {
  const lowest = row.offsetTop + row.offsetHeight + 4 - list.clientHeight;
  list.scrollTop = Math.min(Math.max(list.scrollTop, lowest), row.offsetTop);
}

function drawGraph(graph) {
  $("picture").hidden = !graph;
  $("derive").classList.toggle("graphless", !graph);
  const svg = graph?.svg && new DOMParser().parseFromString(graph.svg, "image/svg+xml").documentElement;
  fill($("graph"), svg || graph?.note);
  fitGraph();
}

// As large as there is room for, but never too small to read: then it scrolls.
function fitGraph() {
  const box = $("graph");
  const svg = box.querySelector("svg");
  if (!svg) return;
  const { width, height } = svg.viewBox.baseVal;
  const unit = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  const room = Math.min((box.offsetWidth - 2) / width, (box.offsetHeight - 2) / height) / unit;
  const scale = unit * Math.max(GRAPH_SCALE.least, Math.min(GRAPH_SCALE.most, room));
  svg.setAttribute("width", width * scale);
  svg.setAttribute("height", height * scale);
  // The newest part is to be in sight: the conflict, or else the right end.
  const conflict = [...svg.querySelectorAll("text")].findLast((text) => text.textContent === "conflict");
  const { x, y } = conflict?.getBBox() ?? { x: width, y: 0 };
  box.scrollTo(x * scale - box.clientWidth * 0.8, y * scale - box.clientHeight / 2);
}

new ResizeObserver(fitGraph).observe($("picture"));

function drawExtras({ watches, measure }) {
  $("watch-report").hidden = !watches;
  $("watch-report").textContent = watches;
  $("progress").hidden = !measure;
  if (!measure) return;
  const bars = measure.sizes.map((size) => {
    const bar = el("span");
    bar.style.height = `${(100 * size) / Math.max(3, ...measure.sizes)}%`;
    return bar;
  });
  fill(
    $("progress"),
    el("h2", {}, "Termination measure ", el("i", {}, "f")),
    el("div.bars", { "aria-hidden": true }, bars),
    measure.lines.map((line) => el("p", {}, line)),
  );
}

// The rule's figure as a book has it, the same filled in, and the conditions.
export function drawTrial(trial, occasion, details = []) {
  const explanation = details.length > 0 && el("p.details", {}, details.join("\n"));
  if (!trial) {
    const waiting = "Each step's rule appears here, filled in, with its side conditions ticked or crossed.";
    return fill($("trial"), explanation || el("p.small", {}, waiting));
  }
  const figure = (shape, sides) => el(`div.figure.${shape}`, {}, sides.map((side) => el("p", {}, side)));
  const binding = ([letter, value]) => el("span", {}, el("var", {}, letter), ` = ${value}`);
  const tick = ({ condition, holds, reason }) =>
    el(
      `li.${holds === false ? "failed" : ""}`,
      {},
      mark(holds),
      el("span", {}, typesetRule(condition), reason && el("span.reason", {}, reason)),
    );
  fill(
    $("trial"),
    el(
      "p.caption",
      {},
      el("span.small", {}, occasion),
      el("b.maths", { title: trial.summary }, trial.text),
      el("span.bindings.maths", {}, trial.bindings.map(binding)),
    ),
    el(
      "div.figures",
      {},
      trial.conclusion && figure("schema", [trial.premise, trial.conclusion].map(typesetRule)),
      figure("filled", [trial.before, trial.after ?? "?"].map(typeset)),
    ),
    el("ul.ticks", {}, trial.ticks.map(tick)),
    explanation,
  );
  $("trial").scrollTop = 0;
  const failed = $("trial").querySelector(".failed");
  if (failed) keepInSight($("trial"), failed);
}
