// Settings as the browser holds them (tracks.py), and the ways between them.

/**
 * @typedef {Record<string, number>} Places Each control's number, or the index of its option.
 * @typedef {{name: string, label: string, min: number, max: number, step: number, live: boolean,
 *   disabled: boolean, labels: string[], menu: boolean}} Control
 * @typedef {{places: Places, seed: number}} Setting All that decides a picture, within an edition.
 */

const GLIDE_PARTS = 48; // so that a glide of a second shows over 40 pictures

/** @param {Setting} setting */
export function keyOf({ places, seed }) {
  return JSON.stringify([seed, Object.entries(places).sort()]);
}

/** The nearest place that a slider offers. @param {Control} control @param {number} place */
export function snap({ min, step }, place) {
  return Number((min + step * Math.round((place - min) / step)).toFixed(10));
}

/** How far apart two settings are, in sliders' lengths.
 * @param {Control[]} controls @param {Places} one @param {Places} other */
export function gap(controls, one, other) {
  return controls.reduce((sum, { name, min, max }) => sum + Math.abs(one[name] - other[name]) / (max - min || 1), 0);
}

/** The number of steps from one end of a slider to the other. @param {Control} control */
export function stepsAlong({ min, max, step }) {
  return Math.floor((max - min) / step + 1e-9);
}

/** A slider's places; or, if it has more steps than `parts`, those that divide it into as many.
 * @param {Control} control @param {number} parts */
export function spread(control, parts) {
  const steps = stepsAlong(control);
  const stride = Math.max(steps / parts, 1) * control.step;
  return Array.from({ length: Math.min(steps, parts) + 1 }, (_, k) => snap(control, control.min + k * stride));
}

/**
 * The settings that a glide passes, evenly spaced and ending at `to`. Menus change at once, and so
 * does everything if one of the sliders that must move cannot be followed.
 * @param {Control[]} controls @param {Places} from @param {Places} to
 */
export function way(controls, from, to) {
  const sliders = controls.filter(({ name, menu }) => !menu && from[name] !== to[name]);
  if (!sliders.length || !sliders.every((slider) => slider.live)) return [to];
  const passed = Array.from({ length: GLIDE_PARTS }, (_, k) => {
    const places = { ...to };
    for (const slider of sliders) {
      const { name } = slider;
      places[name] = snap(slider, from[name] + (k / GLIDE_PARTS) * (to[name] - from[name]));
    }
    return places;
  });
  return [...passed, to];
}
