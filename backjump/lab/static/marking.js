// The pane that checks a pasted derivation, and marks its lines.

import { $, el, fill, mark, options } from "./dom.js";
import { ask, inTurn } from "./server.js";

export function setUpMarking({ setup, shelf, ownText, goOn }) {
  options($("check-calculus"), setup.calculi.map((each) => each.name), "", "as the text says");
  $("homework").value = shelf.kept.homework;
  $("homework").oninput = () => shelf.keep({ homework: $("homework").value });
  $("homework").onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) $("checking").requestSubmit();
  };
  $("fetch-own").onclick = () =>
    inTurn(async () => {
      const text = await ownText();
      $("homework").select();
      // Unlike setting the value, this can be undone.
      if (!document.execCommand("insertText", false, text)) $("homework").value = text;
    }, failed);
  $("checking").onsubmit = (event) => {
    event.preventDefault();
    const request = { text: $("homework").value, calculus: $("check-calculus").value };
    $("go-on").onclick = () => goOn({ ...request, title: "Your derivation" });
    inTurn(async () => draw(await ask("check", request)), failed);
  };
}

function failed(error) {
  draw({ status: "unreadable", outcome: error.message, lines: [], remarks: [], opens: false });
}

function draw({ status, outcome, lines, remarks, opens }) {
  $("outcome").className = status;
  $("outcome").textContent = outcome;
  $("go-on").hidden = !opens;
  fill($("marks"), lines.map(line), remarks.map((text) => el("p.remark", {}, text)));
  $("marks").querySelector(".remark.wrong")?.scrollIntoView({ block: "nearest" });
}

function line({ number, text, verdict, mistakes }) {
  const holds = { right: true, wrong: false, open: null }[verdict];
  return [
    el(
      `div.line.${verdict}`,
      {},
      el("span.number", {}, String(number ?? "")),
      verdict ? mark(holds) : el("i.mark"),
      el("span", {}, text),
    ),
    mistakes.map(({ code, message, details }) =>
      el("div.remark.wrong", {}, el("b", {}, `${code}: `), message, el("p.details", {}, details.join("\n"))),
    ),
  ];
}
