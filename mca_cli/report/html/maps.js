// A slider that thins a map of categories by contribution, and a box that finds one.

function made(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function drawn(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function pointsOf(image) {
  const points = JSON.parse(image.dataset.points).map(([name, tip, place, share]) => ({
    name, tip, place, share, parts: [], words: plain(`${name} ${tip.split("\n")[0]}`),
  }));
  for (const part of all("[data-point]", image)) points[part.dataset.point].parts.push(part);
  return points;
}

// Supplementary points contribute nothing, and stay.
function thinner(image, points) {
  const ranked = points.filter((point) => point.share !== null).sort((a, b) => b.share - a.share);
  if (ranked.length < 2) return [];
  const slider = made("input", { type: "range", min: 1, max: ranked.length });
  slider.value = ranked.length;
  const count = made("span", { className: "count", ariaHidden: "true" });
  const thin = () => {
    const kept = slider.valueAsNumber;
    ranked.forEach((point, rank) => {
      for (const part of point.parts) part.classList.toggle("thinned", rank >= kept);
    });
    for (const line of all("[data-line]", image)) line.classList.toggle("thinned", kept < ranked.length);
    count.textContent = slider.ariaValueText = `${kept} of ${ranked.length}`;
  };
  slider.addEventListener("input", thin);
  thin();
  return [made("label", {}, "Largest contributors", slider, count)];
}

function finder(image, points) {
  const box = made("input", { type: "search", autocomplete: "off", spellcheck: false });
  const status = made("p", { className: "status", role: "status" });
  const rings = drawn("g", { class: "rings" });
  image.querySelector(".spot").before(rings);
  let found = [];
  let current = 0;
  const show = () => {
    const wanted = new Set(found);
    for (const point of points) {
      for (const part of point.parts) {
        part.classList.toggle("found", wanted.has(point));
        part.classList.toggle("passed", found.length > 0 && !wanted.has(point));
      }
    }
    const point = found[current];
    rings.replaceChildren(...found.filter((p) => p.place).map((p) => ring(p, p === point)));
    if (point?.place && !point.parts.some((part) => part.matches(".label"))) {
      rings.append(nameBeside(image, point));
    }
    status.textContent = point ? report(point, current, found.length) : box.value.trim() && "No category has that.";
  };
  box.addEventListener("input", () => {
    const words = plain(box.value).split(/\s+/).filter(Boolean);
    const holds = (text) => words.every((word) => text.includes(word));
    const named = points.filter((point) => holds(plain(point.name)));
    // Every item of a battery has the words of its question, so those count only as a last resort.
    found = !words.length ? [] : named.length ? named : points.filter((point) => holds(point.words));
    found.sort((a, b) => (b.share ?? 0) - (a.share ?? 0));
    current = 0;
    show();
  });
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !found.length) return;
    current = (current + (event.shiftKey ? found.length - 1 : 1)) % found.length;
    show();
  });
  return [made("label", {}, "Find a category", box), status];
}

function ring({ place: [cx, cy] }, current) {
  return drawn("circle", { cx, cy, r: 5.5, class: current ? "current" : "" });
}

function nameBeside(image, { name, place: [x, y] }) {
  const left = x > image.viewBox.baseVal.width / 2;
  return drawn("text", { x: x + (left ? -8 : 8), y: y + 3, "text-anchor": left ? "end" : "start" }, name);
}

function report(point, index, count) {
  const which = count > 1 ? `${index + 1} of ${count} (Enter for the next). ` : "";
  const figures = point.tip.split("\n").slice(1);
  return which + [point.name, ...(point.place ? [] : ["Beyond the frame"]), ...figures].join(". ") + ".";
}

for (const image of all("figure svg[data-points]")) {
  const points = pointsOf(image);
  const [search, status] = finder(image, points);
  image.before(made("div", { className: "controls" }, ...thinner(image, points), search, status));
}
