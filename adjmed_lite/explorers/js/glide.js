// The motion from one setting to another, for live explorers, recorded ones and the plane.

export const GLIDE_MS = 1000;
const FEWEST_REPAINTS = 8; // on a computer that stalls, a glide takes longer rather than jump

/** One glide at a time: starting another ends the last. */
export class Glide {
  request = 0;

  /**
   * Calls `move` at each repaint with the share of the way that is done. It starts and ends gently,
   * and the last share is exactly 1. For a reader who asks for less motion, that is the only one.
   * @param {(share: number) => void} move @param {number} [ms]
   */
  start(move, ms = GLIDE_MS) {
    let [time, last] = [0, performance.now()];
    const jump = !ms || matchMedia("(prefers-reduced-motion: reduce)").matches;
    const tick = () => {
      const now = performance.now();
      time = jump ? 1 : Math.min(time + Math.min((now - last) / ms, 1 / FEWEST_REPAINTS), 1);
      last = now;
      if (time < 1) this.request = requestAnimationFrame(tick);
      move(time * time * (3 - 2 * time));
    };
    this.stop();
    tick();
  }

  stop() {
    cancelAnimationFrame(this.request);
  }
}
