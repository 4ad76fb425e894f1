"""Driving the workbench as a user does: the real command, and a real browser."""

import os
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import expect

PATIENCE = 90_000  # ms. A test waits this long only where it is about to fail.
expect.set_options(timeout=PATIENCE)


def find_chromium():
    names = (os.environ.get("CHROMIUM", "chromium-headless-shell"), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


class Server:
    def __init__(self, folder, *arguments, port=0):
        command = [sys.executable, "-m", "softground", "app", *map(str, arguments), "--no-browser", "--port", str(port)]
        self.folder, self._log = folder, folder.with_suffix(".log")
        self.temporary = folder.with_suffix(".temporary")
        self.temporary.mkdir(exist_ok=True)
        environment = os.environ | {"TMPDIR": str(self.temporary)}
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                command, cwd=folder, stdout=subprocess.PIPE, stderr=log, text=True, env=environment
            )
        self.address = self.process.stdout.readline().strip()
        assert self.address, self.log
        self.port = urlsplit(self.address).port

    @property
    def log(self):
        return self._log.read_text()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait()
        self.process.stdout.close()


class Tab:
    """One page. It finds things by what a user reads on them."""

    def __init__(self, context, address):
        self.page, self.faults, self.requests = context.new_page(), [], []
        self.page.set_default_timeout(PATIENCE)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.goto(address)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, *names):
        for name in names:
            self.button(name).click()

    def field(self, label):
        return self.page.get_by_label(label, exact=True).filter(visible=True).and_(self.page.locator("input, select"))

    def fill(self, values):
        for label, text in values.items():
            self.field(label).fill(text)

    def choose(self, label, option):
        self.field(label).select_option(option)

    def paste(self, label, cells):
        self.page.evaluate("cells => navigator.clipboard.writeText(cells)", cells)
        self.field(label).press("Control+v")

    def open(self, path):
        self.field("Path").fill(str(path))
        self.field("Path").press("Enter")
        expect(self.page.get_by_role("banner")).to_contain_text(path.name)

    def drop(self, path):
        with self.page.expect_file_chooser() as chooser:
            self.page.locator(".bench .drop button").click()
        chooser.value.set_files(path)

    def download(self, label):
        self.press("Download")
        with self.page.expect_download() as download:
            self.press(label)
        expect(self.page.get_by_role("dialog")).to_have_count(0)
        return download.value.path()

    def scripts(self):
        self.press("Script")
        expect(self.page.locator(".script")).to_have_count(2)
        command, python = self.page.locator(".script").all_inner_texts()
        self.press("Close")
        expect(self.page.get_by_role("dialog")).to_have_count(0)
        return command, python

    @property
    def result(self):
        return self.page.get_by_role("region", name="Result")

    @property
    def status(self):
        return self.result.get_by_role("status")

    def shows(self, text):
        """Waits until a result that is not out of date has this text."""
        expect(self.result.locator(".result:not(.stale)").filter(has_text=text).first).to_be_visible()

    def curve(self, name, chart=".chart"):
        """The points that are drawn, as x and y."""
        script = "([chart, name]) => document.querySelector(chart)?.data?.findLast((each) => each.name === name)"
        trace = self.page.wait_for_function(script, arg=[chart, name]).json_value()
        return np.array(trace["x"], float), np.array(trace["y"], float)
