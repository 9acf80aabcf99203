"""What passes between the page and the kernel, so that a test waits for events, never for time."""

LISTEN = """
window.requests = [];
window.answers = [];
window.unanswered = new Set();  // the ids of the requests that the kernel has not finished
window.WebSocket = class extends WebSocket {
    constructor(...address) {
        super(...address);
        this.addEventListener("message", ({data}) => {
            if (!(data instanceof ArrayBuffer)) return;
            const text = new TextDecoder().decode(data);
            answers.push(structuredClone(text.replace(/base64,[^"]*/g, "")));  // frees pictures
            if (!/"execution_state": ?"idle"/.test(text)) return;
            for (const id of unanswered) if (text.includes(id)) unanswered.delete(id);
        });
    }
    send(data) {
        const text = data instanceof ArrayBuffer ? new TextDecoder().decode(data) : "";
        if (/"msg_type":"(comm_msg|execute_request)"/.test(text)) {
            requests.push(text);
            unanswered.add(text.match(/"msg_id":"(.+?)"/)[1]);
        }
        super.send(data);
    }
};
"""
# It must hold for three repaints, in which the page acts on what it has just heard or seen.
STEADILY = """async () => {
    const views = () => [...document.querySelectorAll(".adjmed-view")];
    const deadline = performance.now() + 90_000;
    for (let repaints = 0; repaints < 3; repaints = (CONDITION) ? repaints + 1 : 0) {
        if (performance.now() > deadline) throw new Error(`Still not so: CONDITION`);
        await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    }
}"""
NOTHING_TO_SEND = "views().every(view => !view.wishes.timers.send)"
NOTHING_AWAITED = "views().every(view => !view.wishes.awaited.size && view.ariaBusy === 'false')"


class Wire:
    def __init__(self, page):
        self.page = page
        page.add_init_script(LISTEN)

    def until(self, condition):
        """Wait for a condition in JavaScript, in which `views()` are the explorers."""
        self.page.evaluate(STEADILY.replace("CONDITION", condition))

    def sent(self):
        """Wait until the page has said all that it will. Gives the ids that are unanswered."""
        self.until(NOTHING_TO_SEND)
        return self.page.evaluate("[...unanswered]")

    def quiet(self):
        """Wait until neither side has anything left to do."""
        self.until(f"!unanswered.size && {NOTHING_TO_SEND} && {NOTHING_AWAITED}")

    def run_cell(self, number):
        """Run a code cell, and wait until the request has left."""
        count = "requests.filter(text => text.includes('execute_request')).length"
        before = self.page.evaluate(count)
        self.page.locator(".jp-CodeCell").nth(number).locator(".cm-content").press("Control+Enter")
        self.until(f"{count} > {before}")
