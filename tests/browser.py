"""Driving the dashboard in a real Chromium, through dash[testing]."""

import os
import threading
from contextlib import contextmanager, nullcontext, suppress

import waitress
from dash.testing.browser import Browser
from dash.testing.wait import until
from selenium.common.exceptions import JavascriptException, TimeoutException
from selenium.webdriver.chrome.options import Options
from selenium.webdriver.common.action_chains import ActionChains

from components.shell.dashboard import create_dashboard
from tests.chromium import find_chromium

PATIENCE = 60
PROJECTOR, PHONE = (1366, 768), (390, 844)
_QUIET = [
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# One process then draws every page, and compiles the scripts once. It halves the cost of opening one.
_ONE_RENDERER = [
    "--disable-features=BackForwardCache,RenderDocument,SpareRendererForSitePerProcess",
    "--disable-site-isolation-trials",
    "--process-per-site",
]
# A page that was still gliding to a click's result would move from under the next click.
_STILL = ["--hide-scrollbars", "--force-prefers-reduced-motion"]
_KEEPING_CODE = "--js-flags=--no-flush-bytecode --min-semi-space-size=32"
# A test leaves its page before optimised code, or a helper thread, has repaid its making.
_THRIFTY = " --no-maglev --no-turbofan --single-threaded"
# An address that a test opens finds no table kept by another test. A reload or a link does.
_ARRIVE_AS_A_STRANGER = """
    if (location.host && !document.referrer && performance.navigation.type === 0) {
        localStorage.clear();
        sessionStorage.clear();
    }
"""
# The page waits by itself, since each question from Python is work for four processes.
_ONCE_DRAWN = """
    const [before, answer] = arguments, end = performance.now() + 2000;
    const isDrawn = () => location.href !== before && document.documentElement.dataset.drawn === location.href
        && !document.querySelector('[data-dash-is-loading], .graph.is-stale')
        && document.querySelectorAll('.card.figure > .graph').length
            === document.querySelectorAll('.card.figure > .graph .main-svg:first-child').length;
    (function look() {
        if (isDrawn()) requestAnimationFrame(() => setTimeout(answer, 50, true));
        else if (performance.now() > end) answer(false);
        else setTimeout(look, 15);
    })();
"""
# The driver finds the visible text by walking the page in script, which is slow. An HTML box knows its own.
_TEXT_OF_A_BOX = """
    const [element] = arguments, hiding = { opacityProperty: true, visibilityProperty: true };
    return element.checkVisibility(hiding) ? element.innerText : null;
"""
_served = []  # Dashboards and their addresses. The last one answers.


@contextmanager
def serving(library):
    """The address of a dashboard on a loopback port.

    It stands in for any that is already served, since a new address has the browser compile Plotly again.
    """
    app = create_dashboard(library).server
    with nullcontext(_served[-1][1]) if _served else _listening() as address:
        _served.append((app, address))
        try:
            yield address
        finally:
            _served.remove((app, address))


@contextmanager
def _listening():
    other_threads = set(threading.enumerate())
    server = waitress.create_server(lambda *request: _served[-1][0](*request), host="127.0.0.1", port=0)
    workers = set(threading.enumerate()) - other_threads
    threading.Thread(target=server.run, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.effective_port}"
    finally:
        server.trigger.pull_trigger(server.close)
        server.task_dispatcher.set_thread_count(0)
        # Python aborts if it ends while one of them is closing its DuckDB cursor.
        for thread in workers:
            thread.join(timeout=1)


class Visitor(Browser):
    """A browser that knows the dashboard's controls. Each action waits until the page is redrawn."""

    def __init__(self, downloads, thrifty=False):
        """`thrifty` takes a third less CPU, but its speed is not that of a user's browser."""
        chromium, driver = find_chromium(thrifty)
        os.environ.update(DASH_TEST_CHROMEPATH=chromium, SE_CHROMEDRIVER=driver, SE_AVOID_STATS="true")
        options = Options()
        for flag in (*_QUIET, *_ONE_RENDERER, _KEEPING_CODE + _THRIFTY * thrifty, *_STILL):
            options.add_argument(flag)
        super().__init__(
            "chrome",
            headless=True,
            options=[options],
            download_path=str(downloads),
            percy_run=False,
            percy_finalize=False,
            wait_timeout=PATIENCE,
        )
        self.driver.execute_cdp_cmd(
            "Page.addScriptToEvaluateOnNewDocument", {"source": _ARRIVE_AS_A_STRANGER}
        )
        # Dash would have each search for something that is rightly absent wait two seconds.
        self.driver.implicitly_wait(0)
        self.downloads, self.site = downloads, ""
        self.resize(PROJECTOR)

    def resize(self, size):
        metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def wait_until(self, condition):
        return until(condition, PATIENCE, poll=0.05)

    def settle(self, leaving=None):
        def is_drawn():
            with suppress(JavascriptException, TimeoutException):  # Another document took its place.
                return self.driver.execute_async_script(_ONCE_DRAWN, leaving)

        self.wait_until(is_drawn)

    @contextmanager
    def redrawing(self):
        before = self.driver.current_url
        yield
        self.settle(leaving=before)

    def open(self, address):
        if self.driver.current_url != "about:blank":
            self.driver.get("about:blank")
        self.driver.get(self.site + address)
        self.settle()

    def go(self, address):
        """As a link within the dashboard does, for a third of the cost of `open`."""
        script = "history.pushState(null, '', arguments[0]); dispatchEvent(new PopStateEvent('popstate'))"
        self.run(script, self.site + address)
        self.settle()

    def find_element(self, selector):
        return self.wait_until(lambda: self.find_elements(selector))[0]

    def text(self, selector="main"):
        element = self.find_element(selector)
        lines = (self.run(_TEXT_OF_A_BOX, element) or element.text).splitlines()
        return "\n".join(filter(None, (" ".join(line.split()) for line in lines)))

    def element(self, selector, text=None):
        """The first match, or the one whose text starts with `text`, scrolled into view."""
        script = """
            const [selector, text] = arguments, all = [...document.querySelectorAll(selector)];
            const words = (element) => element.textContent.trim();
            const found = text === null ? all[0]
                : all.find((one) => words(one) === text) ?? all.find((one) => words(one).startsWith(text));
            found?.scrollIntoView({ block: "nearest" });
            return found;
        """
        return self.wait_until(lambda: self.run(script, selector, text))

    def press(self, text, selector="button, a"):
        """Click a button or link that changes the URL."""
        with self.redrawing():
            self.element(selector, text).click()

    def _unfold(self, setting):
        self.run("document.documentElement.classList.add('shows-controls')")
        self.run(f"document.querySelector('#control-{setting}').closest('details')?.setAttribute('open', '')")

    def choose(self, setting, label):
        """Pick from a dropdown, or click a radio button or tick box."""
        self._unfold(setting)
        self.press(label, f"#control-{setting} :is(option, label)")

    def chosen(self, setting):
        """The label that a dropdown shows."""
        return self.run(f"return document.querySelector('#control-{setting} select').selectedOptions[0].text")

    def enter(self, setting, number):
        """Type into a number box, or the box beside a slider."""
        self._unfold(setting)
        with self.redrawing():
            box = self.element(f"#control-{setting} input[type=number]")
            self.run("arguments[0].focus(); arguments[0].select()", box)
            ActionChains(self.driver).send_keys(f"{number}\t").perform()

    def type_in_grid(self, block, row, column, text):
        """`row` and `column` count from 0, leaving out the headings and the row numbers."""
        with self.redrawing():
            self.element(f"#block-{block} [row-index='{row}'] [col-id='c{column}']").click()
            ActionChains(self.driver).send_keys(text[0]).pause(0.3).send_keys(text[1:] + "\n").perform()

    def table(self, block):
        """A table's rows, as lists of the values shown, without intervals or footnote marks."""
        script = """
            return [...document.querySelectorAll(`#block-${arguments[0]} tbody tr`)]
                .map((row) => [...row.children].map((cell) => cell.firstChild.textContent));
        """
        return self.run(script, block)

    def traces(self, block):
        """The named traces that Plotly holds for a figure."""
        data = self.run(f"return document.querySelector('#block-{block} .js-plotly-plot').data")
        return {trace["name"]: trace for trace in data if trace.get("name")}

    def click_point(self, block, name, index):
        """Click a point of a named scatter trace, with the mouse."""
        script = """
            const [block, name, index] = arguments;
            const graph = document.querySelector(`#block-${block} .js-plotly-plot`);
            graph.scrollIntoView({ block: "nearest" });
            const trace = graph.data.find((one) => one.name === name), { xaxis, yaxis } = graph._fullLayout;
            const box = graph.getBoundingClientRect();
            return [box.left + xaxis._offset + xaxis.d2p(trace.x[index]),
                box.top + yaxis._offset + yaxis.d2p(trace.y[index])];
        """
        x, y = self.run(script, block, name, index)
        with self.redrawing():
            mouse = ActionChains(self.driver).w3c_actions
            mouse.pointer_action.move_to_location(round(x), round(y)).pause(0.2).click()
            mouse.perform()

    def download(self, selector, name):
        """Press a download button, and return the file."""
        path = self.downloads / name
        path.unlink(missing_ok=True)
        self.run("arguments[0].click()", self.element(selector))
        self.wait_until(
            lambda: path.exists() and path.stat().st_size and not list(self.downloads.glob("*.crdownload"))
        )
        return path

    def console_errors(self):
        """Those since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")]
