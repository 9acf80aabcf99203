// Puts each explorer's recording (recording.py) in place of its still picture.

import { add } from "../../explorers/js/elements.js";
import { Glide, GLIDE_MS } from "../../explorers/js/glide.js";
import { addGuide } from "../../explorers/js/steps.js";

/**
 * @typedef {{picture: string, caption: string, words: string, values: string[], handle?: number}} Frame
 * @typedef {{label: string, notice: string, way: number[]}} Step `way` leads from the step before.
 * @typedef {{controls: string[], main: number, chance: boolean, shape: number[], frames: Frame[],
 *   track: number[], steps: Step[]}} Film `track` holds the frames along the main slider.
 * @typedef {{module: string, styles: string, state: Record<string, unknown>}} Widget
 */

const FRAME_MS = 100; // the longest that a glide spends on each of its frames

/** @param {Element} figure @param {Widget} widget */
async function revive(figure, { module, styles, state }) {
  const { render } = (await import(module)).default;
  const nothing = () => {};
  const get = (/** @type {string} */ name) => state[name];
  add(document.head, "style", { textContent: styles });
  render({ el: add(figure, "div"), model: { get, set: nothing, save_changes: nothing, on: nothing } });
}

/** @param {Element} figure @param {Film} film */
function play(figure, { controls, main, chance, shape, frames, track, steps }) {
  const still = figure.querySelector("img");
  const root = add(figure, "div", { className: "player" });
  const dial = add(root, "label", { textContent: controls[main], hidden: main < 0 });
  const slider = add(dial, "input", { type: "range", max: `${track.length - 1}` });
  const readout = add(dial, "span");
  const picture = add(root, "img", { loading: "lazy", width: 100 * shape[0], height: 100 * shape[1] });
  const caption = add(root, "p", { className: "caption", ariaLive: "polite" });
  const buttons = add(root, "div", { className: "steps" });
  const notice = add(root, "p", { className: "notice", ariaLive: "polite", hidden: !steps.length });
  const others = add(root, "small");
  const glide = new Glide();
  const showStep = addGuide(buttons, notice, steps, take);
  let [shown, wanted, journey] = [0, 0, 0];

  /** @type {Promise<HTMLImageElement>[]} */
  const loading = [];
  const load = (/** @type {number} */ index) =>
    (loading[index] ??= new Promise((done) => {
      const image = Object.assign(new Image(), { src: frames[index].picture });
      image.onload = image.onerror = () => done(image);
    }));

  /** The words of a frame, and its picture. @param {number} index */
  function paint(index) {
    const frame = frames[(shown = index)];
    picture.src = frame.picture;
    picture.alt = index === 0 && still ? still.alt : frame.words;
    caption.textContent = frame.caption;
    readout.textContent = slider.ariaValueText = frame.values[main];
    others.textContent = controls.length > 1 || chance ? "These need Jupyter to change: " : "";
    controls.forEach((name, k) => {
      const moved = frame.values[k] !== frames[0].values[k];
      if (k === main) return;
      const entry = add(others, "span", { textContent: `${name} = ` });
      add(entry, "b", { textContent: frame.values[k], className: moved ? "moved" : "" });
    });
    if (chance) add(others, "span", { textContent: "the random draws" });
  }

  /** The newest request wins, however slowly the pictures come. @param {number} index */
  async function show(index) {
    wanted = index;
    const { naturalWidth } = await load(index);
    if (wanted !== index) return;
    paint(index);
    if (naturalWidth) return;
    caption.textContent = "This picture did not load. The page needs the folder “live” beside it.";
    delete loading[index];
  }

  /** Put the slider's handle as near as it goes to a frame's value. @param {number} index */
  function point(index) {
    slider.value = `${frames[index].handle ?? 0}`;
  }

  /** Mark a step as taken, or none, and end any glide. @param {Step} [step] */
  function announce(step) {
    showStep(step);
    glide.stop();
    return ++journey;
  }

  /** The recorded frames that lead from here to a step, or to the start. @param {Step} [step] */
  function route(step) {
    const end = step?.way.at(-1) ?? 0;
    const [from, to] = [track.indexOf(shown), track.indexOf(end)];
    if (from >= 0 && to >= 0) return from <= to ? track.slice(from, to + 1) : track.slice(to, from + 1).reverse();
    const ways = steps.flatMap(({ way }) => [way, [...way].reverse()]);
    return ways.find((way) => way[0] === shown && way.at(-1) === end) ?? step?.way.slice(1) ?? [end];
  }

  /** @param {Step} [step] */
  async function take(step) {
    const mine = announce(step);
    const way = route(step);
    await Promise.all(way.map(load));
    if (mine !== journey) return;
    const move = (/** @type {number} */ share) => {
      const index = way[Math.round(share * (way.length - 1))];
      point(index);
      if (index !== wanted || share === 1) show(index);
    };
    glide.start(move, Math.min(GLIDE_MS, FRAME_MS * (way.length - 1)));
  }

  slider.oninput = () => {
    announce();
    show(track[slider.valueAsNumber]);
  };
  slider.onpointerenter = slider.onfocus = () => track.forEach(load);
  announce();
  point(0);
  paint(0);
}

/** @type {Record<string, (Film | Widget | Record<never, never>)[]>} */
const recordings = Reflect.get(window, "recordings") ?? {};
for (const [cell, shown] of Object.entries(recordings)) {
  document.querySelectorAll(`figure[data-cell="${cell}"]`).forEach((figure, k) => {
    const recording = shown[k] ?? {};
    if (Object.keys(recording).length) figure.querySelector("small")?.remove();
    if ("module" in recording) revive(figure, recording);
    else if ("frames" in recording) play(figure, recording);
  });
}
