"""Make the manual's pictures again, by running each page's example. It needs OpenGL and Chromium.

python docs/scripts/pictures.py [PAGE.md ...]
"""

import contextlib
import io
import shutil
import sys
import tempfile
from pathlib import Path

from examples import PAGES, pictures, run_example
from PIL import Image

WIDTH, HEIGHT = 1100, 700


def screenshot(path, part):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": WIDTH, "height": 800})
        tab.goto(path.resolve().as_uri())
        # A bar that stays at the top of the window would cover the part.
        tab.add_style_tag(content="nav { position: static !important }")
        return io.BytesIO(tab.locator(f"#{part}").screenshot())


def store(source, target):
    """Scaled down and in 256 colours, to keep the repository small."""
    file, _, part = source.partition("#")
    picture = Image.open(screenshot(Path(file), part) if part else file).convert("RGB")
    picture.thumbnail((WIDTH, HEIGHT), Image.Resampling.LANCZOS)
    target.parent.mkdir(parents=True, exist_ok=True)
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(target, optimize=True)


if __name__ == "__main__":
    for page in filter(pictures, [Path(name).resolve() for name in sys.argv[1:]] or PAGES):
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            print(f"== {page.name}", flush=True)
            print(run_example(page), flush=True)
            for target, source in pictures(page).items():
                store(source, target)
