"""The time to draw a large timetable: as SVG, and in the dashboard.

Run as `python -m benchmarks.diagram [CASE]`. It needs Chromium.
"""

import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from railway import Result, parse_request
from railway.diagram import draw
from tests.support.browser import LAPTOP, chromium
from tests.support.dashboard import case
from tests.support.server import Server

REPEATS = 5

# From the action until a frame with the new drawing has been painted.
TIMED = """async (action) => {
  const plot = () => document.querySelector(".viewport .plot");
  const frame = () => new Promise(requestAnimationFrame);
  const [before, start] = [plot(), performance.now()];
  if (action.startsWith("#")) location.hash = action;
  else document.querySelector(`[aria-label="${action}"]`).click();
  while (!plot() || plot() === before) await frame();
  await frame();
  return (performance.now() - start) / 1000;
}"""


def time_svg(request, result):
    start = time.process_time()
    draw(request, result)
    return time.process_time() - start


def time_page(page, id):
    page.goto("/#/batches")
    page.locator("h1", has_text="Batches").wait_for()
    return page.evaluate(TIMED, f"#/runs/{id}"), page.evaluate(TIMED, "Zoom in")


def main(name="corridor-60x400"):
    request = case(name, improve=False, time_limit=100)
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server, chromium() as browser:
        result = Result.model_validate(server.solve(request))
        if not result.trains:
            sys.exit(f"{name} has no timetable to draw: it is {result.status}.")
        svg = [time_svg(parse_request(request), result) for _ in range(REPEATS)]
        page = browser.new_page(base_url=server.url, viewport=LAPTOP)
        opening, zooming = zip(*(time_page(page, result.id) for _ in range(REPEATS)), strict=True)
    print(f"{name}: {len(result.trains)} trains, median of {REPEATS}")
    for what, seconds in (
        ("draw the SVG (CPU)", svg),
        ("open the run", opening),
        ("redraw after a zoom", zooming),
    ):
        print(f"  {what:<22}{median(seconds):.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
