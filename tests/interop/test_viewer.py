"""The HTML viewer in headless Chromium. The variable LOFTSMAN names the command under test."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import Browser, Page, expect, sync_playwright

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
TORUS = ("surface", str(SAMPLES / "torus.txt"))
ZIGZAG = ("curve", str(SAMPLES / "zigzag.txt"))
FLAGS = [
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
]

# For each panel, the box of what is drawn: left, top, right and bottom, as shares of the panel.
DRAWN = """() => {
    const canvas = document.querySelector("canvas");
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const whole = canvas.getBoundingClientRect();
    return [...document.querySelectorAll(".view")].map((view) => {
        const own = view.getBoundingClientRect();
        const { data, width, height } =
            copy.getImageData(own.x - whole.x, own.y - whole.y, own.width, own.height);
        let box = [1, 1, 0, 0];
        for (let at = 0; at < width * height; at++) {
            if (data[4 * at + 3] === 0) continue;
            const [x, y] = [(at % width) / width, Math.floor(at / width) / height];
            box = [Math.min(box[0], x), Math.min(box[1], y),
                   Math.max(box[2], x), Math.max(box[3], y)];
        }
        return box;
    });
}"""

Maker = Callable[..., str]


@pytest.fixture(scope="module")
def browser() -> Iterator[Browser]:
    chromium = shutil.which("chromium")
    assert chromium, "these tests need chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture
def make(tmp_path: Path) -> Maker:
    """Runs the command, and gives the address of the page that it wrote."""

    def run(*arguments: str) -> str:
        path = tmp_path / "page.html"
        subprocess.run([os.environ["LOFTSMAN"], *arguments, "-q", "-o", str(path)], check=True)
        return path.as_uri()

    return run


@contextmanager
def opened(browser: Browser, address: str, prelude: str = "") -> Iterator[Page]:
    """A page that must raise no error and no dialog, and ask for nothing but itself."""
    page = browser.new_page(viewport={"width": 900, "height": 560}, has_touch=True)
    faults: list[str] = []
    requests: list[str] = []
    page.on(
        "console",
        lambda message: (
            faults.append(message.text)
            if message.type == "error" or "INVALID" in message.text
            else None
        ),
    )
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("request", lambda request: requests.append(request.url.split("#")[0]))
    page.add_init_script(prelude)
    page.goto(address)
    settle(page)
    yield page
    page.close()
    assert faults == []
    assert requests == [address.split("#")[0]]


def settle(page: Page) -> None:
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def picture(page: Page) -> int:
    """A hash of the canvas alone, so that a ticked box does not count as a change."""
    settle(page)
    return hash(page.evaluate("document.querySelector('canvas').toDataURL()"))


def drawn(page: Page) -> list[list[float]]:
    settle(page)
    boxes: list[list[float]] = page.evaluate(DRAWN)
    return boxes


def drag(page: Page, right: int, down: int) -> None:
    page.mouse.move(450, 300)
    page.mouse.down()
    page.mouse.move(450 + right, 300 + down)
    page.mouse.up()


@pytest.mark.parametrize(
    ("arguments", "unusable"),
    [
        (TORUS, []),
        (("surface", str(SAMPLES / "cylinder.txt"), "--cap"), []),
        (ZIGZAG, ["Zebra stripes", "Mesh"]),
    ],
)
def test_each_switch_changes_the_picture_and_changes_it_back(
    browser: Browser, make: Maker, arguments: tuple[str, ...], unusable: list[str]
) -> None:
    with opened(browser, make(*arguments)) as page:
        [[left, top, right, bottom]] = drawn(page)
        assert min(left, top) > 0.02 and max(right, bottom) < 0.98
        assert max(right - left, bottom - top) > 0.8
        seen = [picture(page)]
        for label in ["Zebra stripes", "Curvature colours", "Control net", "Input points", "Mesh"]:
            box = page.get_by_label(label)
            assert box.is_disabled() == (label in unusable)
            if label not in unusable:
                box.click()
                assert picture(page) not in seen, label
                seen.append(picture(page))
                box.click()
                assert picture(page) == seen[0], label


def test_the_mouse_orbits_pans_and_zooms(browser: Browser, make: Maker) -> None:
    with opened(browser, make(*TORUS) + "#zoom=0.5") as page:
        home, [first] = picture(page), drawn(page)
        page.keyboard.down("Shift")
        drag(page, 90, 0)
        page.keyboard.up("Shift")
        [panned] = drawn(page)
        assert panned == pytest.approx(
            [first[0] + 0.1, first[1], first[2] + 0.1, first[3]], abs=0.01
        )
        page.mouse.wheel(0, -200)
        [zoomed] = drawn(page)
        assert zoomed[2] - zoomed[0] > 1.2 * (first[2] - first[0])
        page.get_by_role("button", name="Reset view").click()
        assert picture(page) == home
        # Seen from higher up, a ring is taller.
        drag(page, 0, 120)
        [raised] = drawn(page)
        assert raised[3] - raised[1] > 1.2 * (first[3] - first[1])


def test_two_fingers_zoom(browser: Browser, make: Maker) -> None:
    with opened(browser, make(*TORUS) + "#zoom=0.4") as page:
        [first] = drawn(page)
        session = page.context.new_cdp_session(page)
        for kind, reach in [("touchStart", 50), ("touchMove", 100)]:
            fingers = [{"x": 450 + side * reach, "y": 300} for side in (-1, 1)]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        [spread] = drawn(page)
        assert (spread[2] - spread[0]) / (first[2] - first[0]) == pytest.approx(2, abs=0.1)


def test_the_address_sets_the_switches_and_the_view(browser: Browser, make: Maker) -> None:
    address = make(*TORUS, "--control-net")
    with opened(browser, address) as page:
        expect(page.get_by_label("Control net")).to_be_checked()
    with opened(browser, address + "#zebra&net=0&points=0&az=0&el=90&bare") as page:
        assert [box.get_attribute("name") for box in page.locator("input:checked").all()] == [
            "zebra"
        ]
        expect(page.locator("header")).to_be_hidden()
        [[left, top, right, bottom]] = drawn(page)
        view = page.locator(".view").bounding_box()
        assert view
        assert (right - left) * view["width"] == pytest.approx(
            (bottom - top) * view["height"], abs=4
        )


def test_the_legend_gives_a_circle_s_curvature(
    browser: Browser, make: Maker, tmp_path: Path
) -> None:
    ring = tmp_path / "ring.txt"
    points = [4 * 1j ** (k / 25) for k in range(100)]
    ring.write_text("".join(f"{point.real + 1e6} {point.imag}\n" for point in points))
    with opened(
        browser, make("curve", str(ring), "--closed", "--units", "in") + "#curvature"
    ) as page:
        expect(page.locator(".legend")).to_be_visible()
        assert page.locator(".legend span").all_inner_texts() == ["Curvature, 1/in", "0", "≥ 0.25"]


def test_the_panels_of_a_comparison_share_one_camera(browser: Browser, make: Maker) -> None:
    with opened(browser, make("compare", TORUS[1])) as page:
        titles, before = page.locator("h2").all_inner_texts(), drawn(page)
        assert "cubic" in titles and len(set(titles)) == len(before) > 2
        drag(page, 0, -60)
        for was, now in zip(before, drawn(page), strict=True):
            assert 0 < now[3] - now[1] < 0.8 * (was[3] - was[1])


def test_a_name_that_looks_like_markup_stays_text(browser: Browser, make: Maker) -> None:
    name = "</title></script><img src=x onerror=alert(1)><!-- &amp; \"'"
    with opened(browser, make(*ZIGZAG, "--name", name)) as page:
        assert page.title() == page.locator("h2").text_content() == name
        assert page.locator("img").count() == 0
        [[left, _, right, _]] = drawn(page)
        assert right > left


def test_a_browser_without_webgl_is_told_so(browser: Browser, make: Maker) -> None:
    with opened(
        browser, make(*ZIGZAG), "HTMLCanvasElement.prototype.getContext = () => null"
    ) as page:
        expect(page.get_by_role("alert")).to_contain_text("needs WebGL 2")
