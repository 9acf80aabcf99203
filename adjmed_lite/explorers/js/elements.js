/**
 * Make an element, as the last child of another.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Element} parent @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 */
export function add(parent, tag, properties) {
  const child = document.createElement(tag);
  Object.assign(child, properties);
  return parent.appendChild(child);
}
