// One drag, played inside the page: Playwright's own mouse is too slow and costly to be a hand.
// It notes each picture that is complete when the screen is next painted, however it got there.

/**
 * @param {HTMLElement} slider An explorer's range input, or the track of a slider of ipywidgets.
 * @param {{crossings: number, ms: number}} drag
 *   From the left end, to and fro so many times in `ms`, and let go.
 */
export default async function (slider, { crossings, ms }) {
  const stage = /** @type {HTMLElement} */ (slider.closest(".stage"));
  const track = slider.getBoundingClientRect();
  const first = stage.querySelector("img")?.dataset.places;
  let moves = 0; // to a new position
  /** @type {{at: number, places?: string}[]} */
  const pictures = [];

  /** @param {"down" | "move" | "up"} kind @param {number} share */
  function send(kind, share) {
    if (!(slider instanceof HTMLInputElement)) {
      const handle = /** @type {HTMLElement} */ (slider.querySelector(".noUi-handle"));
      const { x, width } = handle.getBoundingClientRect();
      const clientX = kind === "down" ? x + width / 2 : track.x + share * track.width;
      const place = { clientX, clientY: track.y, buttons: Number(kind !== "up"), bubbles: true };
      handle.dispatchEvent(new MouseEvent(`mouse${kind}`, place));
    } else if (kind === "move") {
      const before = slider.value;
      slider.valueAsNumber = Number(slider.min) + share * (Number(slider.max) - Number(slider.min));
      if (slider.value === before) return;
      moves++;
      slider.dispatchEvent(new Event("input"));
    } else {
      slider.dispatchEvent(new Event(kind === "down" ? "pointerenter" : "pointerup"));
      slider.dispatchEvent(new Event(kind === "down" ? "pointerdown" : "pointerleave"));
    }
  }

  let last = stage.querySelector("img")?.src;
  /** @param {() => boolean} done */
  async function until(done) {
    while (!done()) {
      await new Promise(requestAnimationFrame);
      const image = stage.querySelector("img");
      if (!image?.complete) continue;
      const { places } = image.dataset; // two positions may have the very same picture
      if (image.src === last && places === (pictures.at(-1) ?? { places: first }).places) continue;
      last = image.src;
      pictures.push({ at: performance.now(), places });
    }
  }

  const since = (/** @type {number} */ time) => performance.now() - time;
  const shareAt = (/** @type {number} */ time) => 1 - Math.abs(1 - ((time * crossings) % 2));
  send("down", 0);
  const pressed = performance.now();
  await until(() => {
    if (since(pressed) >= ms) return true;
    send("move", shareAt(since(pressed) / ms));
    return false;
  });
  const [stopped, during, passed] = [performance.now(), pictures.length, moves];
  send("move", shareAt(1));
  send("up", shareAt(1));
  const released = performance.now();
  const sharp = () => pictures.at(-1)?.at ?? 0;
  await until(() => !stage.querySelector("[aria-busy=true]") && since(Math.max(released, sharp())) > 400);
  return { rate: (1000 * during) / (stopped - pressed), share: during / passed, sharp: sharp() - released };
}
