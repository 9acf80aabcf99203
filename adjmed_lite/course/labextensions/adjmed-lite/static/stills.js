// A JupyterLab extension. An explorer's output holds both a widget and a picture, but JupyterLab
// shows only the widget, which reads "model not found" once its kernel has gone. This shows the
// picture whenever the widget is not there. It changes the page, and never the notebook.

(() => {
  const NAME = "adjmed-lite";
  const MIME = "application/vnd.jupyter.widget-view+json";
  const WIDGET = ".jp-OutputArea-output.lm-Panel"; // which has a child only while the widget is live
  const GONE = `${WIDGET}:is(.jupyter-widgets, .lm-mod-hidden)`; // lost, or closed
  const NOTE = "This is only a saved picture. To wake it, choose Run ▸ Run All Cells.";
  // The empty animation tells us when such an output appears, with no need to watch the page.
  const STYLES = `
    @keyframes ${NAME} {}
    .jp-OutputArea-child:has(> ${WIDGET}) { animation: ${NAME} 1ms; }
    ${WIDGET}:has(> *) ~ .adjmed-still { display: none; }
    ${WIDGET}:not(:has(> *)):has(~ .adjmed-still) { display: none; }
    .adjmed-still { flex: 1; min-width: 0; margin: 0; }
    .adjmed-still img { display: block; max-width: 100%; }
    .adjmed-still figcaption {
      visibility: hidden;
      padding: 0.3em 0.8em;
      border-left: 4px solid var(--jp-brand-color1);
      background: var(--jp-layout-color2);
      color: var(--jp-content-font-color1);
    }
    ${GONE} ~ .adjmed-still figcaption { visibility: visible; }`;

  /** The data of the output that this element shows. @param {any} shell @param {Element} element */
  function dataOf(shell, element) {
    for (const panel of shell.widgets("main")) {
      for (const { outputArea } of panel.content?.widgets ?? []) {
        const place = outputArea?.widgets.findIndex((/** @type {any} */ output) => output.node === element);
        if (place >= 0) return outputArea.model.get(place).data;
      }
    }
    return {};
  }

  /** @param {any} shell @param {Element} element */
  function addStill(shell, element) {
    const data = dataOf(shell, element);
    if (!data[MIME] || !data["image/png"] || element.querySelector(":scope > .adjmed-still")) return;
    const [figure, image, note] = ["figure", "img", "figcaption"].map((tag) => document.createElement(tag));
    image.setAttribute("src", `data:image/png;base64,${data["image/png"]}`);
    image.setAttribute("alt", data["text/plain"] || "An explorer's picture.");
    note.textContent = NOTE;
    figure.className = "adjmed-still";
    figure.append(note, image);
    element.append(figure);
  }

  /** @param {{shell: any}} app */
  function activate({ shell }) {
    document.head.appendChild(document.createElement("style")).textContent = STYLES;
    document.addEventListener("animationstart", ({ animationName, target }) => {
      if (animationName === NAME && target instanceof Element) addStill(shell, target);
    });
  }

  // JupyterLab loads an extension as a module federation container. This one needs no build.
  const module = { __esModule: true, default: { id: `${NAME}:stills`, autoStart: true, activate } };
  const containers = (/** @type {any} */ (window)._JUPYTERLAB ??= {});
  containers[NAME] = { init() {}, get: async () => () => module };
})();
