// The dialog that picks a formula, a calculus and policies.

import { $, el, fill, options } from "./dom.js";

const ticked = (id) => [...$(id).querySelectorAll(":checked")].map((box) => box.value);

function checkbox(value, label, checked, title) {
  return el("label", { title }, el("input", { type: "checkbox", value, checked: checked ? "" : null }), ` ${label}`);
}

function card(title, note, onclick) {
  return el("button", { type: "button", onclick }, title, " ", el("span.small", {}, note));
}

export function openChooser({ setup, work, view, earlier, start, resume }) {
  let origin = { title: work.title, text: view.formula, branching: work.branching };

  function showCalculus(name) {
    const known = (each) => setup.calculi.find((calculus) => calculus.name === each);
    const [base, ...added] = known(name) ? [name] : name.split("+");
    options($("pick-calculus"), setup.calculi.map((each) => each.name), base, "as the text says");
    $("calculus-rules").textContent = known(base)?.rules.join(", ") ?? "Where it says nothing, cdbl.";
    const extra = (rule) => checkbox(rule.toLowerCase(), `+${rule}`, added.includes(rule.toLowerCase()));
    fill($("extras"), known(base)?.extras.map(extra));
  }

  function press(index) {
    [...$("examples").children].forEach((card, at) => (card.ariaPressed = at === index));
  }

  function pick(example) {
    origin = example;
    $("text").value = example.text;
    $("order").value = "";
    showCalculus(example.calculus);
    press(setup.examples.indexOf(example));
  }

  fill($("examples"), setup.examples.map((each) => card(each.title, each.note, () => pick(each))));
  press(-1);
  showCalculus(view.calculus);
  $("text").value = view.formula;
  const policy = ({ name, text }) => checkbox(name, name, view.policies.includes(name), text);
  fill($("policies"), setup.policies.map(policy));
  $("order").value = view.policies.find((each) => each.startsWith("order="))?.slice(6) ?? "";
  fill($("earlier"), earlier.map((each) => card(each.title, `at step ${each.position}`, () => resume(each))));
  $("earlier-title").hidden = !earlier.length;
  $("chooser-error").textContent = "";

  $("pick-calculus").onchange = () => showCalculus($("pick-calculus").value);
  $("text").oninput = () => {
    press(-1);
    // An exercise names its own calculus, and the one that was left in the dialog must not win.
    if (/^\s*calculus\s*:/im.test($("text").value)) showCalculus("");
  };
  $("choosing").onsubmit = (event) => {
    event.preventDefault();
    const order = $("order").value.trim();
    start({
      ...($("text").value === origin.text && { title: origin.title, branching: origin.branching }),
      text: $("text").value,
      calculus: [$("pick-calculus").value, ...ticked("extras")].join("+"),
      require: [...ticked("policies"), ...(order ? [`order=${order}`] : [])].join(", "),
    });
  };
  $("chooser").showModal();
}
