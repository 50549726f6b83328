"""The page, worked as a person would."""

import os
from pathlib import Path

from playwright.sync_api import expect

expect.set_options(timeout=30_000)


class Phone:
    def __init__(self, page):
        self.page = page

    def tap(self, name):
        """The button or link with just this name, in the open dialog if there is one."""
        within = self.page.locator("body, dialog[open]").last
        options = {"name": name, "exact": True}
        target = within.get_by_role("button", **options).or_(within.get_by_role("link", **options))
        # A dialog opens a moment after the tap that asks for it, and until then the page may match too.
        expect(target).to_have_count(1, timeout=30_000)
        target.click()

    def type(self, text, then="Next"):
        for sign in text:
            self.tap(sign)
        self.tap(then)

    def fill(self, **fields):
        for name, text in fields.items():
            self.page.locator(f"[name='{name.replace('__', '.')}']").fill(str(text))

    def sees(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    def is_at(self, heading):
        expect(self.page.locator("h1")).to_have_text(heading)

    def time_a_catch(self):
        self.page.locator("button.timer").click()
        expect(self.page.get_by_role("timer")).to_have_text("Cups out")

    def look(self, name):
        """Nothing may stick out sideways. With SCREENSHOTS set to a folder, a picture is left there."""
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(path=Path(folder, f"{name}.png"), full_page=True)
