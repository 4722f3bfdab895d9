"""The page as a user handles it."""

import json
import os
import re
import secrets
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
ONE = "((((ant:1,bee:1)95:0.5,cat:1)40:1,dog:1)88:1,((elk:1,fox:1)100:1,(gnu:1,hen:1)100:1)100:1);"
TWO = "((((ant:1,cat:1)91:1,bee:1)45:1,dog:1)85:1,((elk:1,fox:1)100:1,(gnu:1,hen:1)100:1)100:1);"
THREE = "(((ant:1,bee:1)70:1,(cat:1,dog:1)30:1)80:1,((elk:1,fox:1)100:1,(gnu:1,hen:1)100:1)100:1);"

# The pixel of a point of the scene.
_PIXEL = """([x, y]) => {
    const { view, frame } = phylolayers.picture, box = frame.getBoundingClientRect();
    return [box.left + view.margin.l + (view.toX(x) - view.x[0]) * view.width,
            box.top + view.margin.t + (y - view.y[0]) * view.pitch];
}"""
_BRANCH = """([number, taxa]) => {
    const tree = phylolayers.picture.scene.trees.find((tree) => tree.number === number);
    const node = tree.parent.findIndex((_, n) => phylolayers.cladeOf(tree, n).sort().join() === taxa.join());
    const points = [tree.first[node], (tree.first[node] + tree.first[node + 1]) >> 1];
    return points.map((point) => [tree.x[point], tree.y[point]]);
}"""

# Counts the requests under way, except for a search's polls and the pictures that are fetched ahead.
_ASKING = """{
    const fetch = window.fetch;
    window.asking = 0;
    window.fetch = (address, options) => {
        const counts = !String(options?.body).includes("progress-text") && !/_(ahead|working)$/.test(address);
        window.asking += counts;
        return fetch(address, options).finally(() => (window.asking -= counts));
    };
}"""

# Puts a tab back to its first screen, as a new visitor's.
_AFRESH = """(visitor) => {
    const { ahead: { history }, picture, setProps } = phylolayers;
    for (const own of document.querySelectorAll("dialog")) own.close();
    for (const own of document.querySelectorAll("details")) own.open = false;
    for (const own of document.querySelectorAll("#menu, #found")) own.hidden = true;
    document.activeElement.blur();
    for (const id of ["search", "tree-search", "answer-search", "paste-text"]) setProps(id, { value: "" });
    for (const id of ["visible-part", "heat-adds"]) setProps(id, { value: [] });
    setProps("errors", { children: [] });
    setProps("tab", { value: "answer" });
    picture.hold(null);
    picture.reset();
    Object.assign(history, { visitor, past: [], future: [], now: JSON.parse(window.first) });
    history.publish();
}"""


def window(playwright):
    """Open Chromium, where there is one."""
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    found = [*map(shutil.which, names), playwright.chromium.executable_path]
    path = next((path for path in found if path and Path(path).exists()), None)
    if path is None:
        return None
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-gpu",
        "--disable-quic",
    ]
    # Only a profile on disk keeps compiled scripts, which more than halves the time to open a tab.
    return playwright.chromium.launch_persistent_context(
        "", executable_path=path, args=quiet, viewport={"width": 1280, "height": 720}, has_touch=True
    )


@contextmanager
def serving(command, **more):
    """Run a server, and give it with the address that it prints."""
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, **more) as process:
        try:
            yield (
                process,
                next(found[0] for line in process.stdout if (found := re.search(r"http://\S+", line))),
            )
        finally:
            process.terminate()


def _is_fault(line):
    # An idle page may ask ahead just as a test ends its server.
    unanswered = "net::ERR_" in line.text and line.location["url"].endswith(("_ahead", "_working"))
    return line.type == "error" and not unanswered


class Site:
    def __init__(self, context, address):
        self.page = page = context.new_page()
        self.faults = []
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("console", lambda line: _is_fault(line) and self.faults.append(line.text))
        page.on("dialog", lambda dialog: self.faults.append(dialog.message))
        page.on(
            "request", lambda r: r.url.startswith((address, "blob:", "data:")) or self.faults.append(r.url)
        )
        page.add_init_script(_ASKING)
        page.goto(address)
        self.summary = page.locator("#summary")
        expect(page.locator("#figure .js-line").first).to_be_attached()

    def remember(self):
        self.settled().page.evaluate("window.first = JSON.stringify(phylolayers.ahead.history.now)")
        return self

    def afresh(self):
        """Go back to the screen that was remembered, which takes far less than a new tab."""
        self.page.bring_to_front()
        self.page.mouse.move(0, 0)
        self.page.evaluate(_AFRESH, secrets.token_hex(16))
        return self.settled()

    def upload(self, target="#upload", **texts):
        files = [
            {"name": f"{name}.txt", "mimeType": "text/plain", "buffer": text.encode()}
            for name, text in texts.items()
        ]
        self.page.set_input_files(f"{target} input[type=file]", files)

    def load(self, **texts):
        """Replace the example by these trees, or by three small ones."""
        texts = texts or {"one": ONE, "two": TWO, "three": THREE}
        self.upload(**texts)
        expect(self.page.locator("#example")).to_be_hidden()
        return self.settled()

    def settled(self):
        self.page.wait_for_function("""() => {
            const working = document.querySelector(".rendering, .uploading, .stale");
            const busy = working || phylolayers.picture.pending;
            window.calm = busy || window.asking ? 0 : (window.calm ?? 0) + 1;
            return window.calm > 8 && !(window.calm = 0);
        }""")
        return self

    def answered(self):
        """Wait for the searches too."""
        expect(self.settled().page.locator("#progress.on")).to_have_count(0)
        return self.settled()

    def says(self, words):
        expect(self.summary).to_contain_text(words)
        self.settled()

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).filter(visible=True).first.click()

    def choose(self, label):
        self.page.locator("label").filter(has_text=label, visible=True).first.click()

    def tab(self, name):
        self.page.locator("#tab label").filter(has_text=name).click()
        expect(self.page.locator("aside.stale")).to_have_count(0)
        return self.settled()

    def cards(self):
        return self.page.locator("#answer-list .finding")

    def names(self):
        """The rows' names as they stand on screen."""
        return self.trace("taxa")["text"]

    def order(self):
        return [int(number) for number in self.summary.get_attribute("data-root-order").split(",")]

    def has_order(self, order):
        expect(self.summary).to_have_attribute("data-root-order", ",".join(map(str, order)))
        self.settled()

    def handle(self, number):
        box = self.page.locator(f"[data-root='{number}']").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, number, onto, drop=True):
        target = self.handle(onto)
        self.page.mouse.move(*self.handle(number))
        self.page.mouse.down()
        self.page.mouse.move(*target, steps=4)
        if drop:
            self.page.mouse.up()

    def trace(self, name):
        return self.page.evaluate(
            "(name) => phylolayers.picture.plot.data.find((t) => t.name === name)", name
        )

    def rows(self):
        return self.page.evaluate("phylolayers.picture.scene.names[0].taxon")

    def labels(self):
        return self.page.locator("#figure .textpoint text")

    def zoom(self):
        return self.page.evaluate("phylolayers.picture.plot.layout.yaxis.range")

    def pixel(self, x, y):
        return self.page.evaluate(_PIXEL, [x, y])

    def fork(self, number, *taxa):
        return self.pixel(*self.page.evaluate(_BRANCH, [number, sorted(taxa)])[0])

    def branch(self, number, *taxa):
        return self.pixel(*self.page.evaluate(_BRANCH, [number, sorted(taxa)])[1])

    def ring(self):
        return self.pixel(
            *self.page.evaluate("(({x, y}) => [x[0], y[0]])(phylolayers.picture.scene.marks.at(-1))")
        )

    def tip(self, point):
        self.page.mouse.move(*point)
        return self.page.get_by_role("tooltip")

    def download(self, name):
        if not self.page.locator("#export-dialog").is_visible():
            self.click("Export")
        with self.page.expect_download() as waiting:
            self.click(name)
        return Path(waiting.value.path()).read_bytes()

    def saved(self):
        data = self.answered().download("Save comparison")
        self.page.keyboard.press("Escape")
        return json.loads(data)
