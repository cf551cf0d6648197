// Ties the page together: each control asks the server, and the answer is kept and drawn.

import { drawBoard, drawTrial } from "./board.js";
import { openChooser } from "./chooser.js";
import { $, el, fill, mark, options, typeset } from "./dom.js";
import { keepingFocus } from "./keyboard.js";
import { setUpMarking } from "./marking.js";
import { closeMenu, openMenu } from "./menu.js";
import { ask, inTurn } from "./server.js";
import { Shelf } from "./storage.js";

const EXTRAS = ["watches", "measure"];
const LEADS = { refused: "✗ Not legal.", undecided: "? Undecided.", error: "✗ Not done.", warning: "Note." };
const FORMATS = { text: "Text", latex: "LaTeX", markdown: "Markdown", html: "A page that replays it" };

let setup, shelf, shown;

const request = (more) => ({ work: shelf.kept.work, extras: shelf.kept.extras, ...more });

// `details` is called when the action's turn has come, and may call it off by giving nothing.
function act(action, details = () => ({}), then = () => {}) {
  inTurn(async () => {
    const more = details();
    if (!more) return;
    const answer = await ask(action, request(more));
    show(answer);
    then(answer);
  }, complain);
}

function show(answer) {
  shown = answer;
  const { work, view, hint } = answer;
  closeMenu();
  $("title").textContent = work.title;
  $("calculus").textContent = [view.calculus, ...view.policies].join(" · ");
  $("hint").textContent = hint?.grade < 3 ? "Tell me more" : "Hint";
  $("undo").ariaDisabled = view.position === 0;
  $("redo").ariaDisabled = view.position === view.length;
  for (const id of ["hint", "play-step", "play-conflict", "play-until", "play-end"]) {
    $(id).ariaDisabled = view.verdict !== null;
  }
  sayWhatIsNew(answer);
  keepingFocus(() => drawBoard(view, hint));
  showTrial();
  if (!shelf.keep({ work })) say("warning", "Note.", "This browser cannot keep the work. Download it before you leave.");
}

function sayWhatIsNew({ view, notice, hint }) {
  if (notice) say(notice.kind, hint ? `Hint ${hint.grade} of 3.` : LEADS[notice.kind], notice.text);
  else if (view.verdict) say("done", `✓ ${view.situation}`, "");
  else if (view.position === 0) say("", "Click a literal in a clause to begin.", invitation());
  else say("", view.situation, "");
}

function invitation() {
  const example = setup.examples.find((each) => each.title === shown.work.title);
  return example?.note ?? shown.view.situation;
}

function showTrial() {
  const { trial, notice, hint, view } = shown;
  if (trial || notice?.details.length) drawTrial(trial, hint ? "Hinted" : "Tried", notice.details);
  else drawTrial(view.last, `Step ${view.position}`);
}

function say(kind, lead, text) {
  $("coach").className = kind;
  fill($("message"), el("b", {}, lead), " ", typeset(text));
}

function complain(error) {
  const [message, ...details] = error.message.split("\n");
  say("error", LEADS.error, message);
  if (details.length) drawTrial(null, "", details);
}

function offerSteps(anchor) {
  const target = JSON.parse(anchor.dataset.target);
  inTurn(async () => {
    if (!anchor.isConnected) return;
    const { offers } = await ask("menu", request({ target }));
    const seen = shown;
    const items = offers.map((trial, index) => ({
      kind: trial.legal ? "legal" : "illegal",
      content: [mark(trial.undecided ? null : trial.legal), el("span.maths", {}, trial.text)],
      preview: () => drawTrial(trial, "If you take"),
      // The index means this step only in the state that the menu was made for.
      pick: () => act("choose", () => shown === seen && { target, index }),
    }));
    const empty = "No rule has a step to offer here. You can type one.";
    openMenu(anchor, items, { empty, closed: showTrial });
  }, complain);
}

// Puts other work in place of the present one, which is kept among the earlier ones.
function replaceWork(action, more, failed) {
  inTurn(async () => {
    const answer = await ask(action, request(more));
    shelf.setAside(shown.view.length > 0 && shown.work, more.work);
    $("chooser").close();
    showPane("derive");
    show(answer);
  }, failed);
}

function showPane(pane) {
  for (const name of ["derive", "check"]) {
    $(name).hidden = name !== pane;
    $(`to-${name}`).ariaPressed = name === pane;
  }
  document.body.classList.toggle("checking", pane === "check");
  shelf.keep({ pane });
}

function download(format) {
  inTurn(async () => {
    const { name, text } = await ask("export", request({ format }));
    const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
    el("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }, complain);
}

function wireMoves() {
  const jump = (position) => position >= 0 && position <= shown.view.length && { position };
  const ifOpen = (more) => !shown.view.verdict && more;
  $("derive").onclick = ({ target }) => {
    const button = target.closest("button");
    if (button?.dataset.target) offerSteps(button);
    else if (button?.dataset.position) act("jump", () => jump(Number(button.dataset.position)));
  };
  $("undo").onclick = () => act("jump", () => jump(shown.view.position - 1));
  $("redo").onclick = () => act("jump", () => jump(shown.view.position + 1));
  $("hint").onclick = () => act("hint", () => ifOpen({ grade: Math.min(3, (shown.hint?.grade ?? 0) + 1) }));
  for (const until of ["step", "conflict", "end"]) {
    $(`play-${until}`).onclick = () => act("play", () => ifOpen({ until }));
  }
  $("play-until").onclick = () => {
    const item = ({ text, literal }) => ({
      content: el("span.maths", {}, `until ${text} is assigned`),
      pick: () => act("play", () => ({ atom: literal })),
    });
    if (ifOpen(true)) openMenu($("play-until"), shown.view.undefined.map(item), { empty: "Every atom is assigned." });
  };
  $("branches").onclick = () => {
    const item = (text, index) => ({ content: el("span.maths", {}, text), pick: () => act("branch", () => ({ index })) });
    openMenu($("branches"), shown.view.branches.map(item));
  };
  $("typing").onsubmit = (event) => {
    event.preventDefault();
    const text = $("typed").value;
    const clear = ({ notice }) => notice || $("typed").value !== text || ($("typed").value = "");
    act("type", () => text.trim() && { text }, clear);
  };
}

function wireFrame() {
  for (const name of ["derive", "check"]) $(`to-${name}`).onclick = () => showPane(name);
  for (const name of EXTRAS) {
    $(name).checked = shelf.kept.extras.includes(name);
    $(name).onchange = () => {
      shelf.keep({ extras: EXTRAS.filter((each) => $(each).checked) });
      act("show");
    };
  }
  $("download").onclick = () => {
    const item = ([format, content]) => ({ content, pick: () => download(format) });
    openMenu($("download"), Object.entries(FORMATS).map(item));
  };
  const refuse = (error) => ($("chooser-error").textContent = error.message);
  $("change").onclick = () =>
    openChooser({
      ...shown,
      setup,
      earlier: shelf.kept.earlier,
      start: (choice) => replaceWork("open", choice, refuse),
      resume: (work) => replaceWork("show", { work }, refuse),
    });
  $("strategy").onclick = () => {
    for (const part of ["branching", "learning"]) options($(part), setup[part], shown.work[part], "as usual");
    $("strategist").showModal();
  };
  $("strategizing").onsubmit = (event) => {
    event.preventDefault();
    $("strategist").close();
    act("strategy", () => ({ branching: $("branching").value, learning: $("learning").value }));
  };
  $("enlarge").onclick = () => {
    $("enlarge").textContent = $("derive").classList.toggle("enlarged") ? "Shrink" : "Enlarge";
  };
  $("help").onclick = () => $("guide").showModal();
  for (const button of document.querySelectorAll("[data-close]")) {
    button.onclick = () => button.closest("dialog").close();
  }
  setUpMarking({
    setup,
    shelf,
    ownText: async () => (await ask("export", request({ format: "text" }))).text,
    goOn: (choice) => replaceWork("open", choice, (error) => ($("outcome").textContent = error.message)),
  });
}

async function firstAnswer() {
  const saved = shelf.kept.work;
  try {
    return await ask("show", request({ work: saved ?? setup.work }));
  } catch (error) {
    if (!saved || !error.status) throw error;
    shelf.setAside(saved);
    const text = `Your saved work was put aside, under Earlier work: ${error.message}`;
    const answer = await ask("show", request({ work: setup.work }));
    return { ...answer, notice: { kind: "warning", text, details: [] } };
  }
}

inTurn(async () => {
  setup = await ask("setup");
  shelf = new Shelf(setup.key);
  show(await firstAnswer());
  wireMoves();
  wireFrame();
  showPane(shelf.kept.pane);
}, complain);
