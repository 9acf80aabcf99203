// What every page does: "/" goes to the search box, and printing unfolds the answers.

addEventListener("keydown", (event) => {
  const box = document.querySelector("input[type=search]");
  const typing = /** @type {Element} */ (event.target).matches("input[type=text], input[type=search]");
  if (event.key !== "/" || typing || event.ctrlKey || event.metaKey || !(box instanceof HTMLInputElement)) return;
  event.preventDefault();
  box.focus();
  box.select();
});

addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details:not([open], .code)");
  for (const details of folded) details.setAttribute("open", "");
  const fold = () => folded.forEach((details) => details.removeAttribute("open"));
  addEventListener("afterprint", fold, { once: true });
});
