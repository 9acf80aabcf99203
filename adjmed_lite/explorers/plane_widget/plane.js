// The plane in the browser. Python sends every region and rate (tables.py); this file draws them
// and interpolates. It runs in Jupyter through anywidget, and on exported pages through site.js.

import { Glide } from "../js/glide.js";

/**
 * @typedef {{method: string, n: number, sig_level: number, mean_alpha: number, mean_beta: number}} Settings
 * @typedef {{rates: number[], edges: number[][][]}} Table
 * @typedef {{name: string, label: string, colour: string, adjusts: boolean, tables: Table[][]}} Test
 * @typedef {{spacing: number, stencil: number, unit: number}} Grid
 * @typedef {{label: string, notice: string, settings: Settings}} Step
 * @typedef {{reach: number, grid: Grid, sizes: number[], thresholds: number[], levels: number[],
 *   tests: Test[], cloud: number[][], start: Settings, steps: Step[]}} Scene
 * @typedef {{get(name: string): any, set(name: string, value: unknown): void,
 *   save_changes(): void, on(event: string, listener: () => void): void}} Model
 */

const SIDE = 440; // of the plane, in SVG units
const CHART = { width: 360, height: 122 };
const SNAP = 9; // how near to an axis the point jumps on to it, in SVG units
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** The grid points around a mean, each with its Lagrange weight. @param {Grid} grid @param {number} mean */
function neighbours({ spacing, stencil }, mean) {
  const at = Math.abs(mean) / spacing;
  const nodes = Array.from({ length: stencil }, (_, k) => Math.floor(at) + 1 - stencil / 2 + k);
  return nodes.map((i) => [Math.abs(i), nodes.reduce((w, j) => (j === i ? w : (w * (at - j)) / (i - j)), 1)]);
}

/** A test's rate between grid points. @param {Grid} grid @param {Table} table @param {number[][][]} around */
function interpolate(grid, { rates }, [across, up]) {
  let sum = 0;
  for (const [i, u] of across) {
    for (const [j, v] of up) sum += u * v * rates[i > j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i];
  }
  return Math.min(Math.max(sum / grid.unit, 0), 1);
}

/** @param {number} rate */
const percent = (rate) => `${(100 * rate).toFixed(rate < 0.00995 ? 2 : 1)}%`;
/** @param {number} value */
const signed = (value) => `${Number(value.toFixed(2))}`.replace("-", "−");
/** @template T @param {T[]} items @param {(item: T, index: number) => string} write */
const each = (items, write) => items.map(write).join("");
/** @param {string} letter @param {string} below */
const symbol = (letter, below) =>
  `<tspan font-style="italic">${letter}</tspan><tspan dy="4" font-size="75%">${below}</tspan>`;

/** All that holds still. No text of a user's goes in here. @param {Scene} scene */
function markup({ reach, cloud, tests, sizes, levels }) {
  const id = `plane-${Math.random().toString(36).slice(2)}`;
  const [half, scale, gap] = [SIDE / 2, SIDE / 2 / reach, reach > 12 ? 4 : 2];
  const ticks = Array.from({ length: 2 * reach + 1 }, (_, k) => k - reach).filter((t) => t % gap === 0);
  const dots = each(cloud, ([a, b]) => `M${(a * scale).toFixed(1)} ${(-b * scale).toFixed(1)}h.01`);
  const square = `x="${-half}" y="${-half}" width="${SIDE}" height="${SIDE}" rx="6"`;
  const { width, height } = CHART;
  return `<div class="board">
    <svg viewBox="${-half - 44} ${-half - 8} ${SIDE + 52} ${SIDE + 52}" role="img">
      <clipPath id="${id}-frame"><rect ${square}/></clipPath>
      <clipPath id="${id}-region"><path class="outline"/></clipPath>
      <rect class="ground" ${square}/>
      <g clip-path="url(#${id}-frame)">
        <path class="grid" d="${each(ticks, (t) => `M${t * scale} ${-half}v${SIDE}M${-half} ${t * scale}h${SIDE}`)}"/>
        <path class="region outline"/><rect class="box"/>
        <path class="null across" d="M${-half} 0h${SIDE}"/><path class="null up" d="M0 ${-half}v${SIDE}"/>
        <path class="cloud" d="${dots}"/>
        <g clip-path="url(#${id}-region)"><path class="cloud rejected" d="${dots}"/></g>
        <text class="name" x="${half - 10}" y="${22 - half}" text-anchor="end"></text>
        <text x="${half - 10}" y="${39 - half}" text-anchor="end">rejects here</text>
        <text class="tag" x="${6 - half}" y="-6">β = 0</text><text class="tag" x="6" y="${half - 7}">α = 0</text>
        <text class="tag threshold" x="5">${symbol("λ", "n")}</text>
      </g>
      ${each(
        ticks,
        (t) => `<text x="${t * scale}" y="${half + 17}" text-anchor="middle">${signed(t)}</text>
        <text x="${-half - 7}" y="${4 - t * scale}" text-anchor="end">${signed(t)}</text>`,
      )}
      <text class="axis" y="${half + 37}" text-anchor="middle">${symbol("T", "α")}</text>
      <text class="axis" x="${-half - 43}" y="4">${symbol("T", "β")}</text>
    </svg>
    <div class="handle" tabindex="0" role="application"
      aria-label="The true α and β. Arrow keys move them, further with Shift. Home sets both to zero."><i></i><b>Drag me</b></div>
  </div>
  <div class="panel">
    <div class="verdict"><strong></strong><span class="place"></span><div class="meaning"></div></div>
    <div class="tests" role="radiogroup" aria-label="The test whose region is shaded">
      <div class="scale" aria-hidden="true"><span>Rejection rate</span><span>
        ${each([25, 100], (rate) => `<i style="left: ${10 * Math.sqrt(rate)}%">${rate}%</i>`)}<i style="left: var(--level)">δ</i></span></div>
      ${each(
        tests,
        ({ name, label, colour }) => `<label style="--colour: ${colour}" data-test="${name}">
        <input type="radio" name="${id}" aria-label="${label}"><span>${label}</span>
        <span class="track"><i></i></span><span class="rate"></span></label>`,
      )}
    </div>
    <div class="along"></div>
    <svg class="chart" viewBox="-38 -8 ${width + 58} ${height + 28}" aria-hidden="true">
      ${each(
        [0, 0.05, 0.25, 0.5, 1],
        (rate) => `<g transform="translate(0 ${height * (1 - Math.sqrt(rate))})">
        <path class="grid" d="M0 0h${width}"/><text x="-5" y="4" text-anchor="end">${100 * rate}%</text></g>`,
      )}
      ${each(ticks, (t) => `<text x="${(width * (1 + t / reach)) / 2}" y="${height + 16}" text-anchor="middle">${signed(t)}</text>`)}
      <g class="level"><path d="M0 0h${width}"/><text x="${width + 6}" y="4">δ</text></g>
      ${each(tests, ({ colour }) => `<path class="curve" stroke="${colour}"/>`)}
      <path class="here"/><circle r="4.5"/>
    </svg>
    <label class="dial" ${tests.some((test) => test.adjusts) ? "" : "hidden"}>sample size n<input type="range" max="${sizes.length - 1}"><span></span></label>
    <label class="dial">level δ<input type="range" max="${levels.length - 1}"><span></span></label>
  </div>
  <div class="steps"></div><div class="notice" aria-live="polite"></div><div class="spoken" aria-live="polite"></div>`;
}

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
    scene.steps.forEach((other, k) => (all(".steps button")[k].ariaPressed = `${other === step}`));
    one(".notice").textContent = step?.notice ?? "";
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
  for (const step of [...scene.steps, undefined]) {
    const button = one(".steps").appendChild(document.createElement("button"));
    button.textContent = step?.label ?? "Reset";
    button.onclick = () => {
      announce(step);
      glideTo(step?.settings ?? scene.start, rest);
    };
  }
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
