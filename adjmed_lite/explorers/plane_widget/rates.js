// A test's rate at any true paths, from the tables that Python sends (tables.py).

/**
 * @typedef {{rates: number[], edges: number[][][]}} Table
 * @typedef {{spacing: number, stencil: number, unit: number}} Grid
 */

/** The grid points around a mean, each with its Lagrange weight. @param {Grid} grid @param {number} mean */
export function neighbours({ spacing, stencil }, mean) {
  const at = Math.abs(mean) / spacing;
  const nodes = Array.from({ length: stencil }, (_, k) => Math.floor(at) + 1 - stencil / 2 + k);
  return nodes.map((i) => [Math.abs(i), nodes.reduce((w, j) => (j === i ? w : (w * (at - j)) / (i - j)), 1)]);
}

/** A test's rate between grid points. @param {Grid} grid @param {Table} table @param {number[][][]} around */
export function interpolate(grid, { rates }, [across, up]) {
  let sum = 0;
  for (const [i, u] of across) {
    for (const [j, v] of up) sum += u * v * rates[i > j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i];
  }
  return Math.min(Math.max(sum / grid.unit, 0), 1);
}
