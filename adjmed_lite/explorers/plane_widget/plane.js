// The plane in the browser. Python sends every region and rate (tables.py); this file draws them.
// It runs in Jupyter through anywidget, and on exported pages through site.js.

import { Glide } from "../js/glide.js";
import { addGuide } from "../js/steps.js";
import { CHART, each, markup, SIDE, signed } from "./markup.js";
import { interpolate, neighbours } from "./rates.js";

/**
 * @typedef {{method: string, n: number, sig_level: number, mean_alpha: number, mean_beta: number}} Settings
 * @typedef {import("./rates.js").Table} Table
 * @typedef {import("./rates.js").Grid} Grid
 * @typedef {{name: string, label: string, colour: string, adjusts: boolean, tables: Table[][]}} Test
 * @typedef {{label: string, notice: string, settings: Settings}} Step
 * @typedef {{reach: number, grid: Grid, sizes: number[], thresholds: number[], levels: number[],
 *   tests: Test[], cloud: number[][], marks: {name: string, at: number[]}[],
 *   start: Settings, steps: Step[]}} Scene
 * @typedef {{get(name: string): any, set(name: string, value: unknown): void,
 *   save_changes(): void, on(event: string, listener: () => void): void}} Model
 */

const SNAP = 9; // how near to an axis the point jumps on to it, in SVG units
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {number} rate */
const percent = (rate) => `${(100 * rate).toFixed(rate < 0.00995 ? 2 : 1)}%`;
/** Fill `root`, and return a function that glides to a setting.
 * @param {HTMLElement} root @param {Scene} scene @param {Settings} now @param {(settings: Settings) => void} report */
function mount(root, scene, now, report) {
  root.innerHTML = markup(scene);
  const all = (/** @type {string} */ selector) =>
    /** @type {HTMLInputElement[]} */ ([...root.querySelectorAll(selector)]);
  const one = (/** @type {string} */ selector) => all(selector)[0];
  /** @param {string} selector @param {Record<string, string | number>} attributes */
  const put = (selector, attributes) => {
    for (const node of all(selector)) for (const key in attributes) node.setAttribute(key, `${attributes[key]}`);
  };
  const { reach, grid, sizes, levels, tests } = scene;
  const scale = SIDE / 2 / reach;
  const line = Array.from({ length: 121 }, (_, k) => neighbours(grid, reach * (k / 60 - 1)));
  const [handle, board, dials] = [one(".handle"), one(".board"), all(".dial input")];
  const glide = new Glide();
  const showStep = addGuide(one(".steps"), one(".notice"), scene.steps, take);
  all(".mark text").forEach((text, k) => (text.textContent = scene.marks[k].name));

  function draw() {
    const { mean_alpha: a, mean_beta: b } = now;
    const [size, level] = [sizes.indexOf(now.n), levels.indexOf(now.sig_level)];
    const tables = tests.map((test) => test.tables[level][test.adjusts ? size : 0]);
    const chosen = tests.findIndex((test) => test.name === now.method);
    const { label, colour, adjusts } = tests[chosen];
    const around = [neighbours(grid, a), neighbours(grid, b)];
    const rates = tables.map((table) => interpolate(grid, table, around));
    const [kind, threshold] = [a && b ? "Power" : "Size", scene.thresholds[size]];
    root.style.cssText = `--colour: ${colour}; --level: ${100 * Math.sqrt(now.sig_level)}%`;

    const pieces = tables[chosen].edges.map((edge) => [...edge, ...edge.map(([x, y]) => [y, x]).reverse()]);
    const quadrant = (/** @type {number[]} */ [u, v]) =>
      each(pieces, (piece) => `M${piece.map(([x, y]) => [u * x * scale, v * y * scale]).join("L")}Z`);
    put(".outline", {
      d: each(
        [
          [1, 1],
          [1, -1],
          [-1, 1],
          [-1, -1],
        ],
        quadrant,
      ),
    });
    const edge = threshold * scale;
    put(".box", { x: -edge, y: -edge, width: 2 * edge, height: 2 * edge });
    put(".threshold", { y: -edge - 8 });
    put(".box, .threshold", { opacity: Number(adjusts) });
    put(".cloud", { transform: `translate(${a * scale} ${-b * scale})` });
    one(".across").classList.toggle("on", !b);
    one(".up").classList.toggle("on", !a);
    handle.style.left = `${(100 * (SIDE / 2 + 44 + a * scale)) / (SIDE + 52)}%`;
    handle.style.top = `${(100 * (SIDE / 2 + 8 - b * scale)) / (SIDE + 52)}%`;
    one(".name").textContent = label;

    const zero = a ? "β is zero" : b ? "α is zero" : "Both paths are zero";
    one(".verdict strong").textContent = kind;
    one(".place").textContent = `α = ${signed(a)}, β = ${signed(b)} standard errors`;
    one(".meaning").textContent =
      a && b ? "Both paths are real, so every rejection is correct." : `${zero}, so every rejection is false.`;
    rates.forEach((rate, k) => {
      all(".tests input")[k].checked = k === chosen;
      all(".track i")[k].style.width = `${100 * Math.sqrt(rate)}%`;
      all(".rate")[k].textContent = percent(rate);
      all(".rate")[k].classList.toggle("over", kind === "Size" && rate > 1.02 * now.sig_level + 5e-5);
    });

    const upright = !a && b !== 0; // on the β axis, the chart follows that axis
    const [moving, held] = upright ? "βα" : "αβ";
    const y = (/** @type {number} */ rate) => CHART.height * (1 - Math.sqrt(rate));
    all(".curve").forEach((curve, k) => {
      const heights = line.map((point) => y(interpolate(grid, tables[k], [point, around[upright ? 0 : 1]])));
      curve.setAttribute("d", `M${heights.map((height, i) => [(CHART.width * i) / 120, height.toFixed(1)]).join("L")}`);
      curve.classList.toggle("on", k === chosen);
    });
    const x = (CHART.width * (1 + (upright ? b : a) / reach)) / 2;
    put(".here", { d: `M${x} 0V${CHART.height}` });
    put(".chart circle", { cx: x, cy: y(rates[chosen]) });
    put(".level", { transform: `translate(0 ${y(now.sig_level)})` });
    one(".along").textContent =
      `As ${moving} varies, with ${held} = ${signed(upright ? a : b)}. Rates are on a square-root scale.`;

    [`${now.n.toLocaleString("en")} (λ = ${threshold.toFixed(2)})`, `${now.sig_level}`].forEach((text, k) => {
      dials[k].value = `${[size, level][k]}`;
      dials[k].ariaValueText = all(".dial span")[k].textContent = text;
    });
    const said = tests.map((test, k) => `${test.label} ${percent(rates[k])}`).join(", ");
    put(".board svg", {
      "aria-label": `Simulated studies around ${one(".place").textContent}, over the region where ${label} rejects. ${kind}: ${said}.`,
    });
  }

  /** Mark a step as taken, or none, and end any glide. @param {Step} [step] */
  function announce(step) {
    glide.stop();
    showStep(step);
  }

  /** @param {Partial<Settings>} change */
  function move(change) {
    announce();
    now = { ...now, ...change };
    draw();
  }

  function rest() {
    root.classList.add("touched");
    one(".spoken").textContent = one(".board svg").getAttribute("aria-label");
    report(now);
  }

  /** @param {Settings} to @param {() => void} [arrived] */
  function glideTo(to, arrived) {
    const from = now;
    glide.start((share) => {
      /** @param {number} start @param {number} end */
      const mix = (start, end) => start + (end - start) * share;
      const between = {
        method: to.method,
        n: sizes[Math.round(mix(sizes.indexOf(from.n), sizes.indexOf(to.n)))],
        sig_level: levels[Math.round(mix(levels.indexOf(from.sig_level), levels.indexOf(to.sig_level)))],
        mean_alpha: mix(from.mean_alpha, to.mean_alpha),
        mean_beta: mix(from.mean_beta, to.mean_beta),
      };
      now = share === 1 ? to : between;
      draw();
      if (share === 1) arrived?.();
    });
  }

  /** Glide to a step, or to the start. @param {Step} [step] */
  function take(step) {
    announce(step);
    glideTo(step?.settings ?? scene.start, rest);
  }

  /** @param {number[]} means @param {number} snap */
  function place(means, snap) {
    const [a, b] = means.map((mean) =>
      Math.abs(mean) < snap ? 0 : Math.round(100 * Math.min(Math.max(mean, -reach), reach)) / 100,
    );
    move({ mean_alpha: a, mean_beta: b });
  }

  /** Where on the plane a pointer is. @param {PointerEvent} event */
  function pointed({ clientX, clientY }) {
    const { left, top, width, height } = one(".ground").getBoundingClientRect();
    return [reach * ((2 * (clientX - left)) / width - 1), reach * (1 - (2 * (clientY - top)) / height)];
  }

  // A finger carries the cloud from wherever it took hold. Elsewhere it taps, or scrolls the page.
  board.onpointerdown = (down) => {
    if (down.button || !down.isPrimary) return;
    const finger = down.pointerType === "touch";
    const holds = !finger || handle.contains(/** @type {Node} */ (down.target));
    const [x, y] = pointed(down);
    const grip = finger && holds ? [now.mean_alpha - x, now.mean_beta - y] : [0, 0];
    const follow = (/** @type {PointerEvent} */ event) => {
      if (event.isPrimary)
        place(
          pointed(event).map((mean, k) => mean + grip[k]),
          ((finger ? 1.5 : 1) * SNAP) / scale,
        );
    };
    down.preventDefault();
    handle.focus({ preventScroll: true });
    board.setPointerCapture(down.pointerId);
    if (!finger) follow(down);
    board.onpointermove = holds ? follow : null;
    board.onpointerup = board.onpointercancel = (event) => {
      if (event.type === "pointerup")
        follow(finger && holds && Math.hypot(event.x - down.x, event.y - down.y) < 3 ? down : event);
      board.onpointermove = board.onpointerup = board.onpointercancel = null;
      rest();
    };
  };
  handle.onkeydown = (event) => {
    const [arrow, stride] = [ARROWS[event.key], event.shiftKey ? 0.5 : 0.1];
    if ((!arrow && event.key !== "Home") || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    const next = (/** @type {number} */ mean, /** @type {number} */ k) => {
      const moved = arrow ? mean + stride * arrow[k] : 0;
      return moved * mean < 0 ? 0 : moved; // stop on an axis before crossing it
    };
    place([now.mean_alpha, now.mean_beta].map(next), 0);
    rest();
  };
  all(".tests input").forEach((radio, k) => (radio.oninput = () => move({ method: tests[k].name })));
  dials[0].oninput = () => move({ n: sizes[dials[0].valueAsNumber] });
  dials[1].oninput = () => move({ sig_level: levels[dials[1].valueAsNumber] });
  one(".panel").onchange = rest;
  move({});
  return (/** @type {Settings} */ to) => {
    if (JSON.stringify(to) === JSON.stringify(now)) return;
    announce();
    glideTo(to);
  };
}

/** @param {{model: Model, el: HTMLElement}} widget */
function render({ model, el }) {
  const report = (/** @type {Settings} */ settings) => {
    model.set("settings", settings);
    model.save_changes();
  };
  const build = () => {
    const root = Object.assign(document.createElement("div"), { className: "adjmed-plane" });
    root.onkeydown = (event) => {
      // A control keeps its own keys from JupyterLab and the slides. Shift+Enter and the rest go on.
      const own = event.target instanceof HTMLInputElement ? [...Object.keys(ARROWS), "Home", "End"] : ["Enter", " "];
      if (own.includes(event.key) && !event.shiftKey && !event.ctrlKey && !event.metaKey) event.stopPropagation();
    };
    el.replaceChildren(root);
    return mount(root, model.get("scene"), model.get("settings"), report);
  };
  let goTo = build();
  model.on("change:scene", () => (goTo = build()));
  model.on("change:settings", () => goTo(model.get("settings")));
}

export default { render };
