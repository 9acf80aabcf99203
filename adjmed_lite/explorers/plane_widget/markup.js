// The plane's axes, chart and controls, which plane.js then fills in.

export const SIDE = 440; // of the plane, in SVG units
export const CHART = { width: 360, height: 122 };
const STAR = "M0-10 2.4-3.3 9.5-3.1 3.9 1.3 5.9 8.1 0 4.1-5.9 8.1-3.9 1.3-9.5-3.1-2.4-3.3Z";

/** @param {number} value */
export const signed = (value) => `${Number(value.toFixed(2))}`.replace("-", "−");
/** @template T @param {T[]} items @param {(item: T, index: number) => string} write */
export const each = (items, write) => items.map(write).join("");
/** @param {string} letter @param {string} below */
const symbol = (letter, below) =>
  `<tspan font-style="italic">${letter}</tspan><tspan dy="4" font-size="75%">${below}</tspan>`;

/** All that holds still. No text of a user's goes in here. @param {import("./plane.js").Scene} scene */
export function markup({ reach, cloud, marks, tests, sizes, levels }) {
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
        ${each(
          marks,
          ({ at: [a, b] }) => `<g class="mark" transform="translate(${a * scale} ${-b * scale})">
          <path d="${STAR}"/><text x="9" y="-9"></text></g>`,
        )}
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
