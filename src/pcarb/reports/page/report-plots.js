// Each instance's trees and bounds over time. A run is [model, seed, points].
const [WIDTH, HEIGHT, LEFT, SHORTEST_SECONDS] = [250, 130, 56, 1e-3];
const [SECONDS, TREE, BOUND] = [0, 1, 2];
const hidden = new Set();

function add(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const child = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
  child.textContent = text;
  return parent.appendChild(child);
}

const short = (value, figures = 7) => (value === null ? "–" : String(Number(value.toPrecision(figures))));
const known = (points, kind) => points.filter((point) => point[kind] !== null);

// Around the best tree and the best bound, so that their gap can be seen whatever the others do.
function costRange(runs) {
  const values = (kind) => runs.flatMap(([, , points]) => known(points, kind).map((point) => point[kind]));
  const [trees, bounds] = [values(TREE), values(BOUND)];
  const all = [...trees, ...bounds];
  if (!all.length) return [0, 1];
  const tree = trees.length ? Math.min(...trees) : Math.max(...bounds);
  const bound = bounds.length ? Math.max(...bounds) : tree;
  const room = Math.max(2 * (tree - bound), 0.08 * tree);
  const [low, high] = [Math.max(Math.min(...all), bound - room), Math.min(Math.max(...all), tree + room)];
  const margin = 0.06 * (high - low > 1e-9 * high ? high - low : high || 1);
  return [low - margin, high + margin];
}

function ticks(low, high) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = power * [1, 2, 5, 10, 20].find((factor) => (high - low) / (power * factor) <= 5);
  const first = Math.ceil(Math.max(low, 0) / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, count) => (first + count) * step);
}

function drawCurves(figure, runs) {
  const shown = runs.filter(([model]) => !hidden.has(model));
  const times = runs.flatMap(([, , points]) => points.map((point) => Math.max(point[SECONDS], SHORTEST_SECONDS)));
  const first = Math.floor(Math.log10(Math.min(...times)));
  const last = Math.max(first + 1, Math.log10(1.2 * Math.max(...times)));
  const [low, high] = costRange(shown);
  const x = (seconds) => (WIDTH * (Math.log10(Math.max(seconds, SHORTEST_SECONDS)) - first)) / (last - first);
  const y = (cost) => HEIGHT * Math.max(-1, Math.min(2, (high - cost) / (high - low)));
  const box = `${-LEFT} -6 ${WIDTH + LEFT + 14} ${HEIGHT + 36}`;
  const svg = add(figure, "svg", { viewBox: box, role: "img", "aria-label": "Trees and bounds over time" });
  for (let power = first; power <= last; power++) {
    add(svg, "path", { class: "rule", d: `M${x(10 ** power)} 0v${HEIGHT}` });
    add(svg, "text", { x: x(10 ** power), y: HEIGHT + 12 }, short(10 ** power));
  }
  for (const cost of ticks(low, high)) {
    add(svg, "path", { class: "rule", d: `M0 ${y(cost)}h${WIDTH}` });
    add(svg, "text", { class: "cost", x: -4, y: y(cost) }, short(cost, 9));
  }
  add(svg, "text", { x: WIDTH / 2, y: HEIGHT + 26 }, "Time (s)");
  const area = add(svg, "svg", { width: WIDTH, height: HEIGHT });
  for (const [model, , points] of shown) {
    for (const [kind, name] of [[TREE, "tree"], [BOUND, "bound"]]) {
      const steps = known(points, kind).map((point) => [x(point[SECONDS]).toFixed(1), y(point[kind]).toFixed(1)]);
      if (!steps.length) continue;
      const group = add(area, "g", { class: "model", style: `--own: ${colours.get(model)}` });
      add(group, "path", { class: name, d: `M${steps[0].join(" ")}${steps.map(([a, b]) => `H${a}V${b}`).join("")}` });
      add(group, "circle", { cx: steps.at(-1)[0], cy: steps.at(-1)[1], r: 2 });
    }
  }
  return [svg, add(area, "path", { class: "pointer" }), (across) => 10 ** (first + (across / WIDTH) * (last - first))];
}

// With several seeds, the values are their means.
function valuesAt(runs, model, seconds) {
  const latest = runs.filter((run) => run[0] === model).map(([, , points]) => points.findLast((p) => p[SECONDS] <= seconds));
  const [tree, bound] = [TREE, BOUND].map((kind) =>
    latest.every((point) => point && point[kind] !== null) ? latest.reduce((sum, p) => sum + p[kind], 0) / latest.length : null,
  );
  const gap = tree === null || bound === null ? 100 : tree && 100 * Math.max(0, 1 - bound / tree);
  return [short(tree), short(bound), `${gap.toFixed(1)}%`];
}

function drawPlot(figure) {
  const runs = traces[figure.id];
  figure.replaceChildren(figure.firstElementChild);
  const [svg, pointer, secondsAt] = drawCurves(figure, runs);
  const key = add(figure, "div", { class: "key" });
  const [when] = ["", "tree", "bound", "gap"].map((title) => add(key, "small", {}, title));
  const rows = [...new Set(runs.map(([model]) => model))].map((model) => {
    const look = { class: "model", style: `--own: ${colours.get(model)}`, "aria-pressed": !hidden.has(model) };
    add(key, "button", look, model).addEventListener("click", () => toggle(model, figure));
    return [model, [0, 1, 2].map(() => add(key, "span"))];
  });
  function read(across) {
    const seconds = across === null ? Infinity : secondsAt(across);
    pointer.setAttribute("d", across === null ? "" : `M${across} 0v${HEIGHT}`);
    when.textContent = across === null ? "at the end" : `at ${short(seconds, 3)} s`;
    for (const [model, cells] of rows) valuesAt(runs, model, seconds).forEach((text, k) => (cells[k].textContent = text));
  }
  const across = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse()).x;
  for (const type of ["pointerdown", "pointermove"]) {
    svg.addEventListener(type, (event) => read(Math.max(0, Math.min(WIDTH, across(event)))));
  }
  svg.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && read(null));
  read(null);
}

function toggle(model, figure) {
  if (!hidden.delete(model)) hidden.add(model);
  figure.parentNode.querySelectorAll(".instance").forEach(drawPlot);
  [...figure.querySelectorAll("button")].find((button) => button.textContent === model).focus({ preventScroll: true });
}

document.querySelectorAll(".instance").forEach(drawPlot);
