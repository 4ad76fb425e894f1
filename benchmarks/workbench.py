"""The time from an edit in the workbench to the new curve, for the tutorial's road, beside running the command.

Usage: python benchmarks/workbench.py. It needs chromium.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from reference.browser import Server, Tab, find_chromium

ROAD = Path(__file__).parent.parent / "examples" / "road.toml"
EDITS = 30
# The page's own clock, from the keystroke to the frame after the one in which the chart has another final settlement.
STOPWATCH = """() => {
  const chart = document.querySelector(".chart");
  const last = () => chart.data.find((trace) => trace.name === "Total").y.at(-1);
  const before = last();
  window.elapsed = new Promise((resolve) => document.addEventListener("input", (edit) => {
    const look = () => {
      if (last() === before) return;
      chart.removeListener("plotly_afterplot", look);
      requestAnimationFrame(() => setTimeout(() => resolve((performance.now() - edit.timeStamp) / 1000)));
    };
    chart.on("plotly_afterplot", look);
  }, { once: true, capture: true }));
}"""


def delays(tab, label, values, pause):
    """Without a pause, each edit follows the last curve at once. After one, the strength is being solved for."""
    for value in values:
        tab.page.evaluate(STOPWATCH)
        tab.field(label).fill(f"{value:.3f}")
        yield tab.page.evaluate("elapsed")
        time.sleep(pause)


def command(folder):
    start = time.perf_counter()
    arguments = [sys.executable, "-m", "softground", "run", "road.toml", "--plot", "road.png"]
    subprocess.run(arguments, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        (folder := Path(scratch, "job")).mkdir()
        shutil.copy(ROAD, folder)
        peer = np.median([command(folder) for _ in range(5)])
        print(f"softground run --plot: {peer:.2f} s")
        browser = playwright.chromium.launch(executable_path=find_chromium())
        with Server(folder, "road.toml") as server:
            tab = Tab(browser.new_context(viewport={"width": 1366, "height": 768}), server.address)
            tab.shows("Mean su")
            edits = {"upper: Thickness": (5, 7), "upper: Compression index, Cc": (0.6, 0.9)}
            for label, span in edits.items():
                for pause in (0, 0.6):
                    found = np.array(list(delays(tab, label, np.linspace(*span, EDITS), pause)))
                    times = f"median {np.median(found):.3f} s, slowest {found.max():.3f} s"
                    print(f"{label}, pauses of {pause:g} s: {times}; {peer / np.median(found):.0f} times as fast")


if __name__ == "__main__":
    main()
