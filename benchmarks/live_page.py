"""How soon a reading is on the screen, and how soon a week of them is drawn. Needs Chromium, on POSIX.

The peer of the first is a bare relay from the same port to the same browser, which stores nothing. That of
the second is one query for the same extremes from the readings themselves, which draws nothing.
"""

import json
import os
import shutil
import sqlite3
import threading
import time
import tty
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from playwright.sync_api import Page, sync_playwright

from dripbench_station.protocol import frame
from harness import fill, station

READINGS, RATE_HZ = 600, 10
WEEK = 7 * 86_400 * 2
BARE_PAGE = b"<p id=p></p><script>new EventSource('/stream').onmessage = e => p.textContent = e.data</script>"

# Notes each pressure with the time of the frame that shows it.
WATCH = """selector => {
  window.shown = {};
  const note = () => {
    const text = document.querySelector(selector)?.textContent;
    requestAnimationFrame(() => (shown[parseFloat(text)] ??= Date.now()));
  };
  new MutationObserver(note).observe(document.body, { subtree: true, childList: true, characterData: true });
}"""
DRAW_WEEK = """async () => {
  const began = performance.now();
  [...document.querySelectorAll("button")].find((button) => button.textContent === "Week").click();
  do await new Promise(requestAnimationFrame);
  while (document.querySelector(".history").dataset.step < 1e6);
  await new Promise(requestAnimationFrame);
  return [performance.now() - began, Number(document.querySelector(".plot").dataset.points)];
}"""


def delays_ms(page: Page, selector: str, rig_end: int) -> list[float]:
    """A reading that another overtook on its way to the screen counts as shown with that one."""
    page.evaluate(WATCH, selector)
    sent = []
    for seq in range(READINGS):
        sent.append(1000 * time.time())
        os.write(
            rig_end,
            frame(json.dumps({"rig": "bench-1", "boot": "new", "seq": seq, "pressure": 1000 + seq}).encode()),
        )
        time.sleep(1 / RATE_HZ)
    page.wait_for_timeout(1000)
    shown = page.evaluate("shown")
    times = np.minimum.accumulate([shown.get(str(1000 + seq), np.inf) for seq in reversed(range(READINGS))])[
        ::-1
    ]
    return list(times - sent)


def relay(port_end: int) -> ThreadingHTTPServer:
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            self.send_response(200)
            self.send_header("Content-Type", "text/event-stream" if self.path == "/stream" else "text/html")
            self.end_headers()
            if self.path != "/stream":
                self.wfile.write(BARE_PAGE)
                return
            for _each, line in zip(range(READINGS), os.fdopen(port_end, "rb", closefd=False), strict=False):
                self.wfile.write(b"data: %d\n\n" % json.loads(line[:-10])["pressure"])

        def log_message(self, *_details: object) -> None: ...

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return server


def main() -> None:
    rig_end, port_end = os.openpty()
    tty.setraw(port_end)
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "station.db")
        fill(path, WEEK, round(1000 * time.time()))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 390, "height": 800}, locale="en-GB")

        page.goto(f"http://127.0.0.1:{relay(port_end).server_port}/")
        bare = np.percentile(delays_ms(page, "p", rig_end), [50, 99])
        with station("--db", path, "--serial", os.ttyname(port_end)) as (url, _process):
            page.goto(url)
            page.wait_for_selector("canvas")
            ours = np.percentile(delays_ms(page, "[data-key=pressure_kpa] .value", rig_end), [50, 99])
            drawn_ms, points = page.evaluate(DRAW_WEEK)

        with closing(sqlite3.connect(path)) as raw:
            began = time.perf_counter()
            extremes = ", ".join(
                f"min({it}), max({it})" for it in ("pressure_kpa", "flow_lpm", "temperature_c")
            )
            raw.execute(f"SELECT {extremes} FROM readings GROUP BY time_ms / 1020000").fetchall()
            query_ms = 1000 * (time.perf_counter() - began)

    print(
        f"Reading to screen, {READINGS} at {RATE_HZ} Hz: median {ours[0]:.0f} ms, 99th percentile "
        f"{ours[1]:.0f} ms"
    )
    print(f"  a bare relay: {bare[0]:.0f} and {bare[1]:.0f} ms; ratio at the 99th {ours[1] / bare[1]:.1f}")
    print(f"A week of {WEEK:,} readings, as {points} points: drawn in {drawn_ms:.0f} ms")
    print(f"  the query alone, from the readings: {query_ms:.0f} ms; ratio {drawn_ms / query_ms:.2f}")


if __name__ == "__main__":
    main()
