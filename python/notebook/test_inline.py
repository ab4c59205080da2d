"""A notebook's cells in headless Chromium. LOFTSMAN_PYTHON is a Python that has the package."""

import io
import os
import shutil
import subprocess
from pathlib import Path

from PIL import Image, ImageChops
from playwright.sync_api import sync_playwright

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
CELLS = """
import loftsman
print(loftsman.loft("wing.txt", cap=True, name='"></iframe><b>')._repr_html_())
print(loftsman.curve("trefoil.txt").curves[0]._repr_html_())
"""
FLAGS = [
    "--disable-background-networking",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
]


def test_each_cell_has_a_viewer_of_its_own_that_turns(tmp_path):
    words = [os.environ["LOFTSMAN_PYTHON"], "-X", "utf8", "-c", CELLS]
    cells = subprocess.run(words, cwd=SAMPLES, stdout=subprocess.PIPE, check=True).stdout.decode()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page, faults = browser.new_page(viewport={"width": 900, "height": 1000}), []
        page.on("pageerror", lambda error: faults.append(error.message))
        page.set_content(cells)
        assert page.locator("iframe").count() == 2 and page.locator("b").count() == 0

        def pictures():
            for frame in page.frames[1:]:
                frame.evaluate("new Promise(d => requestAnimationFrame(() => setTimeout(d, 300)))")
            shots = [frame.screenshot() for frame in page.locator("iframe").all()]
            return [Image.open(io.BytesIO(shot)).convert("RGB") for shot in shots]

        for turned in range(2):
            before = pictures()
            page.mouse.move(450, 280 + 490 * turned)
            page.mouse.down()
            page.mouse.move(550, 320 + 490 * turned, steps=4)
            page.mouse.up()
            changes = [
                ImageChops.difference(*pair) for pair in zip(before, pictures(), strict=True)
            ]
            left, _, right, _ = changes[turned].getbbox()
            assert right - left > 100 and changes[1 - turned].getbbox() is None
        page.screenshot(path=tmp_path / "cells.png")
        assert faults == []
