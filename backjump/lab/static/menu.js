// The one pop-up menu. An item is {content, pick, preview}.

import { $, el, fill } from "./dom.js";

const menu = $("menu");
let current = null;

export function openMenu(anchor, items, { empty = "", closed = () => {} } = {}) {
  closeMenu();
  const buttons = items.map(({ content, pick, preview, kind = "" }) =>
    el(
      `button.${kind}`,
      {
        role: "menuitem",
        tabindex: -1,
        onfocus: preview,
        onmousemove: (event) => event.currentTarget.focus({ preventScroll: true }),
        onclick: () => {
          closeMenu();
          pick();
        },
      },
      content,
    ),
  );
  fill(menu, buttons.length ? buttons : el("p", { role: "menuitem", tabindex: -1 }, empty));
  current = { anchor, closed };
  menu.hidden = false;
  place(anchor);
  menu.firstChild.focus();
}

export function closeMenu() {
  if (!current) return;
  const { anchor, closed } = current;
  current = null;
  anchor.focus({ preventScroll: true });
  menu.hidden = true;
  closed();
}

// Below its anchor, unless it would leave the window or hide the figure that it previews.
function place(anchor) {
  const at = anchor.getBoundingClientRect();
  menu.style.left = "0";
  const { width, height } = menu.getBoundingClientRect();
  const above = anchor.closest("#rule") || at.bottom + height + 8 > innerHeight;
  menu.style.left = `${Math.max(4, Math.min(at.left, innerWidth - width - 8))}px`;
  menu.style.top = `${Math.max(4, above ? at.top - height - 4 : at.bottom + 4)}px`;
  menu.scrollTop = 0;
}

menu.addEventListener("keydown", (event) => {
  const items = [...menu.children];
  const at = items.indexOf(document.activeElement);
  const next = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
  if (next !== undefined) items.at(next % items.length).focus();
  else if (event.key === "Escape" || event.key === "Tab") closeMenu();
  else return;
  event.preventDefault();
});

addEventListener("pointerdown", (event) => menu.contains(event.target) || closeMenu());
addEventListener("resize", closeMenu);
