"""The report in headless Chromium, with no network."""

import io
import json
import os
import re
import shutil

import numpy as np
import pytest
from helpers import CASES, ROOT
from PIL import Image
from playwright.sync_api import expect, sync_playwright

import optolife
from optolife.outputs.report.chapters import contents_of
from optolife.outputs.report.page import report_html

MARKUP = "</script><img src=x onerror=alert(1)>\"'%{x}&amp;激光"
FLAGS = ["--enable-unsafe-swiftshader", "--use-angle=swiftshader", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=found, args=FLAGS, ignore_default_args=["--disable-back-forward-cache"]
        )


@pytest.fixture(scope="module")
def boxed():
    return optolife.run(CASES / "boxed.toml", "draft")


@pytest.fixture
def open_report(browser, tmp_path):
    """Any console error, dialog or request for another file fails the test."""
    context, trouble = browser.new_context(offline=True, viewport={"width": 1280, "height": 720}), []
    path = tmp_path / "report.html"

    def open_page(results, kelvin=False):
        path.write_text(report_html(contents_of(results, pictures=True), kelvin), encoding="utf-8")
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda r: r.url.startswith((path.as_uri(), "data:", "blob:")) or trouble.append(r.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert trouble == []


def settled(page):
    """The 3D view's pixels, left of its colour bar, once they stop changing."""
    page.mouse.move(0, 0)
    last = None
    for _ in range(50):
        page.wait_for_timeout(200)
        pixels = np.asarray(Image.open(io.BytesIO(page.locator("#view").screenshot())).convert("RGB"), int)[:, :950]
        if last is not None and (pixels == last).all() and coloured(pixels) > 0.01:
            return pixels
        last = pixels
    pytest.fail("the 3D view did not draw")


def coloured(pixels):
    return (np.ptp(pixels, axis=2) > 60).mean()


def changed(one, other):
    return (np.abs(one - other).max(axis=2) > 12).mean()


def middle(page):
    box = page.locator("#view").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2 - 30


def hover(page):
    x, y = middle(page)
    label = page.locator("#view .hovertext")
    for step in range(20):
        page.mouse.move(x + step % 2, y)
        page.wait_for_timeout(200)
        if label.count():
            return label.text_content()
    pytest.fail("hovering showed nothing")


def test_the_first_screen_gives_the_verdict(open_report, boxed):
    page = open_report(boxed)
    for selector, words in (
        (".headline", "padded wins"),
        (".card:last-child .chip", f"chip +{-boxed['baseline', 'rack'].margins['chip'].value:.1f} K"),
        (".winner .causes tr:first-child", "chip"),
        ("#mtbf", "±"),
    ):
        expect(page.locator(selector)).to_contain_text(words)
        expect(page.locator(selector)).to_be_in_viewport(ratio=0.99)


@pytest.mark.slow
def test_the_3d_view_draws_and_its_controls_work(open_report, boxed):
    def mean(variant, environment, zero=273.15):
        return f"chipmean {boxed[variant, environment].thermal.solids['chip'].mean.value - zero:.1f}"

    def scale():
        return page.evaluate("[view.data[0].cmin, view.data[0].cmax]")

    page = open_report(boxed)
    start, first_scale = settled(page), scale()
    assert mean("baseline", "room") in hover(page)
    page.select_option("#environment", "rack")
    assert changed(start, settled(page)) > 0.01
    page.select_option("#variant", "fan")
    settled(page)
    assert (mean("fan", "rack") in hover(page), scale()) == (True, first_scale)
    page.click("button[data-unit=K]")
    inside = settled(page)
    assert mean("fan", "rack", 0) in hover(page)

    page.uncheck("#hide-shell")
    closed = settled(page)
    assert coloured(closed) > 1.5 * coloured(inside)
    assert hover(page).startswith("shell")
    x, y = middle(page)
    page.mouse.down()
    page.mouse.move(x + 200, y + 40, steps=5)
    page.wait_for_timeout(1000)  # the camera glides after the pointer
    page.mouse.up()
    turned = settled(page)
    assert changed(closed, turned) > 0.03
    page.click("button[data-unit=C]")
    assert changed(turned, settled(page)) < 0.005
    page.click("#reset")
    assert changed(closed, settled(page)) < 0.005


@pytest.mark.slow
def test_it_prints_the_3d_view_and_every_table(open_report, boxed):
    page = open_report(boxed)
    page.wait_for_function("document.getElementById('view-for-print').naturalWidth > 0")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    expect(page.locator("pre")).to_be_visible()
    assert (
        coloured(np.asarray(Image.open(io.BytesIO(page.locator("#view-for-print").screenshot())), int)[..., :3]) > 0.01
    )


def test_names_stay_text(open_report, write_case):
    name, text = json.dumps(MARKUP), (CASES / "boxed.toml").read_text(encoding="utf-8")
    for plain in ('"chip"', "\nchip", "\nroom", "\nfan"):
        text = text.replace(plain, "\n" * plain.startswith("\n") + name)
    page = open_report(optolife.run(write_case(f"title = {name}\n{text}"), "draft"))
    settled(page)
    assert (page.title(), page.locator("img[src=x]").count()) == (MARKUP, 0)
    assert hover(page).startswith(MARKUP)
    assert MARKUP in page.locator("#variant").inner_text()


def test_a_mission_s_plots_load_on_either_scale(open_report):
    page = open_report(optolife.life(ROOT / "cases/vcsel_automotive.toml"), kelvin=True)
    assert page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * 5
    assert page.locator("#mission img:visible").count() == 4
    assert "425.8" in page.locator("#mission").inner_text()
    page.click("button[data-unit=C]")
    assert "152.7" in page.locator("#mission").inner_text()
    assert "425.8" not in page.locator("#mission").inner_text()


@pytest.mark.slow
def test_the_advice_shows_its_ranking_and_draws_its_map(open_report):
    advice = optolife.advise(CASES / "boxed.toml", {"pads": 1}, accuracy="draft")
    page = open_report(advice)
    expect(page.locator("#advice .ranking")).to_contain_text("advice_1")
    page.locator("#map").scroll_into_view_if_needed()
    page.wait_for_timeout(1000)
    pixels = np.asarray(Image.open(io.BytesIO(page.locator("#map").screenshot())).convert("RGB"), int)[:, :950]
    assert coloured(pixels) > 0.005


WHAT_IF = """format = 1
title = "Sliders"
materials.wall = {{ conductivity = 20, emissivity = 0.6 }}
solids.box = {{ at = [0, 0, 0], size = [20, 12, 6], material = "wall" }}
solids.inside = {{ at = [1, 1, 1], size = [18, 10, 4], material = "air" }}
solids.board = {{ at = [1, 1, 2], size = [18, 10, 1], material = "pcb" }}
solids.{name} = {{ at = [3, 4, 3], size = [4, 4, 1], material = "silicon", power = {one}, limit = "90 °C" }}
solids.two = {{ at = [12, 4, 3], size = [4, 4, 1], material = "silicon", power = {two} }}
boundaries.outside = {{ h = {h}, emissivity = 0.8 }}
environments.room = {{ ambient = "{ambient} K", pi_e = 2 }}
parts.two = {{ solid = "two", handbook = "linear" }}

[parts.one]
solid = {name}
fit = 30
reference_temperature = "55 °C"
activation_energy = 0.7
refers_to = "junction"
thermal_resistance = 20
"""


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
def test_the_sliders_agree_with_full_solves(open_report, write_case):
    def run(ambient, factor, one, two, **options):
        text = WHAT_IF.format(name=json.dumps(MARKUP), ambient=ambient, h=30 * factor, one=one, two=two)
        return optolife.run(write_case(text), "draft", **options)

    page = open_report(run(320, 1, 0.4, 0.2, what_if=True))
    page.click("button[data-unit=K]")
    for values in [(320, 1, 0.4, 0.2), (334, 0.55, 0.58, 0.11), (300, 1.7, 0.25, 0.28)]:
        for slider, value in zip(page.locator("#what-if input").all(), values, strict=True):
            slider.evaluate("(own, value) => { own.value = value; own.dispatchEvent(new Event('input')); }", value)
        (full,) = run(*values).results
        rows = [row.locator("td").all_text_contents() for row in page.locator("#what-if-rows tr").all()]
        assert {row[0]: float(row[1].split()[0]) for row in rows} == pytest.approx(
            {name: full.thermal.solids[name].peak.value for name in (MARKUP, "two")}, abs=0.6
        )
        assert float(rows[0][3].split()[0]) == pytest.approx(full.margins[MARKUP].value, abs=0.6)
        assert ("✕" in rows[0][3]) == (full.margins[MARKUP].value < 0)
        shown = float(page.text_content("#what-if-mtbf").split()[1].replace(",", ""))
        assert shown == pytest.approx(full.mtbf.value, rel=0.04)
    page.click("#what-if-reset")
    expect(page.locator("#what-if-mtbf")).to_contain_text("1.00 times")


def controls_and_figures(page):
    """What every control says, and what is shown under them."""
    return page.evaluate("""() => ({
        controls: [...document.querySelectorAll("select, input")].map((own) => [own.value, own.checked]),
        figures: [document.getElementById("what-if").innerText, view.data[0].intensity],
    })""")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
def test_controls_and_figures_still_agree_after_leaving_the_page(open_report, write_case):
    text = WHAT_IF.format(name='"one"', ambient=320, h=30, one=0.4, two=0.2)
    text += '[environments.rack]\nambient = "340 K"\n[variants.fan]\nboundaries.outside.h = 90'
    page = open_report(optolife.run(write_case(text), "draft", what_if=True))
    fresh = controls_and_figures(page)

    def leave_and_return():
        page.goto("about:blank")
        page.go_back(wait_until="commit")

    for leave in (leave_and_return, page.reload):
        page.select_option("#variant", "fan")
        page.select_option("#environment", "rack")
        page.select_option("#what-if-variant", index=1)
        page.locator("#what-if input").first.press("End")
        page.evaluate("document.getElementById('hide-shell').click(); document.querySelector('#solids input').click()")
        chosen = controls_and_figures(page)
        leave()
        page.wait_for_function("document.readyState === 'complete' && window.view?.data")
        page.wait_for_timeout(500)  # a browser restores controls after the page has loaded
        assert controls_and_figures(page) in (fresh, chosen)


@pytest.mark.slow
def test_printing_at_once_after_a_switch_prints_the_new_picture(open_report, boxed):
    def printed_pictures():
        return re.findall(rb"/Subtype /Image.*?stream(.*?)endstream", page.pdf(), re.DOTALL)

    page = open_report(boxed)
    settled(page)
    before = printed_pictures()
    page.select_option("#variant", "fan")
    at_once = printed_pictures()
    page.wait_for_timeout(2000)
    assert at_once == printed_pictures()
    assert at_once != before
