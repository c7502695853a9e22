"use strict";
// The page is complete without this script, which only adds conveniences.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function showTips() {
  const tip = Object.assign(document.createElement("div"), { id: "tip", hidden: true });
  document.body.append(tip);
  addEventListener("scroll", () => (tip.hidden = true), { passive: true });
  for (const spot of all(".spot")) {
    const points = spot.textContent.split("\n\n");
    spot.replaceChildren(); // or the browser would show its own tip as well
    spot.addEventListener("pointerenter", () => {
      tip.replaceChildren(
        ...points.map((text) => Object.assign(document.createElement("p"), { textContent: text })),
      );
      tip.hidden = false;
      tip.style.left = "0";
      const { left, right, top, bottom } = spot.getBoundingClientRect();
      const { offsetWidth: width, offsetHeight: height } = tip;
      const x = Math.min((left + right - width) / 2, document.body.clientWidth - width - 6);
      tip.style.left = `${Math.max(6, x)}px`;
      tip.style.top = `${top > height + 12 ? top - height - 6 : bottom + 6}px`;
    });
    spot.addEventListener("pointerleave", (event) => (tip.hidden = event.pointerType !== "touch"));
  }
}

function highlightFromLegend(image) {
  const keys = all(".key", image);
  let pinned = null;
  const show = (key) => {
    for (const part of all("[data-series]", image)) {
      part.classList.toggle("dimmed", key !== null && part.dataset.series !== key.dataset.key);
    }
  };
  const pin = (key) => {
    pinned = pinned === key ? null : key;
    for (const other of keys) other.setAttribute("aria-pressed", other === pinned);
    show(pinned);
  };
  for (const key of keys) {
    key.setAttribute("tabindex", 0);
    key.setAttribute("role", "button");
    key.addEventListener("pointerenter", () => show(key));
    key.addEventListener("pointerleave", () => show(pinned));
    key.addEventListener("click", () => pin(key));
    key.addEventListener("keydown", (event) => event.key === "Enter" && pin(key));
  }
}

const collator = new Intl.Collator(undefined, { numeric: true });

function sortKey(cell) {
  const text = cell.firstChild?.nodeValue ?? ""; // without any footnote letter
  const number = text.startsWith("<") && cell.tagName === "TD" ? 0 : Number(text);
  return { text, number };
}

function compare(a, b, direction) {
  if (!a.text || !b.text) return !a.text - !b.text; // blanks go last either way
  const difference = a.number - b.number;
  return direction * (Number.isNaN(difference) ? collator.compare(a.text, b.text) : difference);
}

// An outer label spans its rows, but each row needs its own once they can move.
function withOwnLabels(rows) {
  const copies = rows.map((row) => row.cloneNode(true));
  const width = rows[0].cells.length;
  copies.slice(1).forEach((row, above) => {
    const lacking = [...copies[above].cells].slice(0, width - row.cells.length);
    row.prepend(...lacking.map((cell) => cell.cloneNode(true)));
  });
  for (const row of copies) {
    row.classList.remove("break");
    for (const cell of row.cells) cell.removeAttribute("rowspan");
  }
  return copies.filter((row) => !row.matches(".total")); // a subtotal has no place among them
}

function sorted(rows, column, order) {
  const keyed = withOwnLabels(rows).map((row) => [sortKey(row.cells[column]), row]);
  keyed.sort(([a], [b]) => compare(a, b, order === "ascending" ? 1 : -1));
  return keyed.map(([, row]) => row);
}

function makeSortable(table) {
  const rows = all("tbody tr", table);
  const lastPlain = rows.findLastIndex((row) => !row.matches(".total"));
  const closing = rows.findIndex((row, at) => at > lastPlain && row.matches(".break"));
  const totals = closing < 0 ? [] : rows.splice(closing);
  const headings = all("th[data-column]", table);
  for (const heading of headings) {
    const button = Object.assign(document.createElement("button"), { title: "Sort" });
    button.append(...heading.childNodes);
    heading.append(button);
    const orders = ["descending", "ascending"];
    if (heading.matches(".text")) orders.reverse();
    button.addEventListener("click", () => {
      const order = orders[orders.indexOf(heading.getAttribute("aria-sort")) + 1];
      for (const other of headings) other.removeAttribute("aria-sort");
      if (order) heading.setAttribute("aria-sort", order);
      const shown = order ? sorted(rows, heading.dataset.column, order) : rows;
      table.tBodies[0].replaceChildren(...shown, ...totals);
    });
  }
}

function followInContents() {
  const links = all("nav > details > ul > li > a, nav .always a");
  const targets = links.map((link) => document.getElementById(link.getAttribute("href").slice(1)));
  const follow = () => {
    const passed = targets.findLastIndex((t) => t.getBoundingClientRect().top < innerHeight / 4);
    links.forEach((link, index) => {
      const current = index === Math.max(passed, 0);
      link.ariaCurrent = current ? "location" : null;
      link.parentElement.classList.toggle("open", current);
    });
  };
  addEventListener("scroll", follow, { passive: true });
  follow();
  document.querySelector("nav details").open = !matchMedia("(max-width: 60em)").matches;
}

showTips();
all("figure svg").forEach(highlightFromLegend);
all("table[data-sortable]").forEach(makeSortable);
followInContents();
