"""The studio and the example page, used in Chromium as a person would use them."""

import base64
import csv
import functools
import http.server
import re
import threading

import pytest
from conftest import ROOT

from decoder import Decoder

pytest.importorskip("playwright")

from playwright.sync_api import expect

from decoder import read_manifest
from tests.support.chromium import chromium
from tests.support.studio_process import SLOW_GRAMMAR, running_studio
from tests.support.vosk_client import WEBSOCKET
from tests.support.wyoming_client import serving

pytestmark = pytest.mark.browser

AUDIO = ROOT / "examples/audio"
COFFEE = (ROOT / "grammars/coffee.lark").read_text()
ESPRESSO = "make me a double shot espresso"
PATIENCE_MS = 120_000  # enough to compile the kernels

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(AUDIO / "order-espresso.flac", tmp_path_factory.mktemp("browser")) as running:
        yield running


@pytest.fixture
def page(browser):
    """No script may fail on it, and it may ask for nothing but this machine."""
    with browser.new_context(permissions=["microphone"]) as context:
        context.set_default_timeout(PATIENCE_MS)
        page, faults = context.new_page(), []
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line))
        is_local = re.compile(r"http://127\.0\.0\.1:|data:|blob:").match
        page.on("request", lambda request: is_local(request.url) or faults.append(request))
        yield page
    assert faults == []


@pytest.fixture(scope="module")
def shipped(tmp_path_factory):
    with running_studio(tmp_path_factory.mktemp("shipped")) as studio:
        yield studio


@pytest.fixture(scope="module")
def own_studio(tmp_path_factory):
    with running_studio(tmp_path_factory.mktemp("own"), "order.lark") as studio:
        yield studio


@pytest.fixture
def own(own_studio, page):
    """The file of a user's grammar, which is open in the page."""
    file = own_studio.folder / "order.lark"
    file.write_text(COFFEE)
    page.goto(own_studio.address)
    expect(page.locator("#findings")).to_contain_text("The grammar works")
    return file


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def shows(page, selector, text):
    expect(page.locator(selector)).to_contain_text(text)


def drop(page, name, content):
    transfer = page.evaluate_handle(
        """([name, content]) => {
            const bytes = Uint8Array.from(atob(content), (each) => each.charCodeAt(0));
            const transfer = new DataTransfer();
            transfer.items.add(new File([bytes], name));
            return transfer;
        }""",
        [name, base64.b64encode(content).decode()],
    )
    for event in ("dragover", "drop"):
        page.dispatch_event("body", event, {"dataTransfer": transfer})


def test_the_first_result_is_one_click_away_and_a_click_on_a_word_plays_it(shipped, page):
    page.add_init_script(
        """const start = AudioBufferSourceNode.prototype.start;
        AudioBufferSourceNode.prototype.start = function (...times) {
            window.played = times;
            start.apply(this, times);
        };"""
    )
    page.goto(shipped.address)
    press(page, "order")
    shows(page, "#verdict", "Accepted")
    expect(
        page.get_by_role("row", name=re.compile('^roast dark roast "dark roast"'))
    ).to_be_visible()
    shows(page, ".tree", "milk soy milk")
    page.locator(".region", has_text="latte").click()
    _, start, length = page.evaluate("played")
    heard = Decoder("builtin:coffee").decode("builtin:order.flac").words
    (latte,) = (each for each in heard if each.word == "latte")
    assert (start, start + length) == pytest.approx((latte.start, latte.end), abs=0.1)
    press(page, "remind")
    shows(page, "#verdict", "Rejected")
    expect(page.locator("#meaning")).to_be_empty()
    assert list(shipped.folder.iterdir()) == []


def test_a_french_example_brings_its_model(shipped, page):
    page.goto(shipped.address)
    page.get_by_label("Shipped grammar").select_option("builtin:bistro")
    expect(page.locator("#language")).to_have_value("fr")
    press(page, "fr-addition")
    shows(page, "#meaning", "Intent bill")
    page.get_by_label("Shipped grammar").select_option("builtin:home")
    press(page, "home")
    shows(page, "#meaning", "seventy five75")
    expect(page.locator("#model")).to_have_value("en-us")


def test_speaking_shows_the_level_and_the_words_so_far_and_ends_by_itself(shipped, page):
    page.goto(shipped.address)
    shows(page, "#findings", "The grammar works")
    expect(page.locator(".busy")).to_have_count(0)
    press(page, "Speak")
    expect(page.get_by_role("meter")).to_have_attribute("aria-valuenow", re.compile(r"[3-9]\d"))
    shows(page, "#partial", "make me")
    shows(page, "#verdict", ESPRESSO)
    expect(page.locator("#listening")).to_be_hidden()


def test_a_refused_microphone_says_what_to_do(shipped, page):
    page.context.clear_permissions()
    page.goto(shipped.address)
    press(page, "Speak")
    expect(page.get_by_role("alert")).to_contain_text("allow the microphone")


def test_an_error_shows_at_its_line_and_edits_outlast_a_reload(own, page):
    editor = page.get_by_label("Grammar", exact=True)
    editor.fill('start: drink\n\ndrink: "tea"')
    editor.press_sequentially(" | milk")
    shows(page, "#problems", "milk is used but not defined")
    expect(page.locator("#lines > [data-tone=bad]")).to_have_text('drink: "tea" | milk')
    page.reload()
    press(page, "Line 3")
    page.keyboard.type('"soy" // ')
    shows(page, "#sample-list", "soy")
    assert own.read_text() == COFFEE
    page.keyboard.press("Control+s")
    shows(page, "#file-state", "Saved")
    assert own.read_text() == 'start: drink\n\ndrink: "tea" | "soy" // milk'
    assert page.locator("#lines > div").all_text_contents() == own.read_text().split("\n")


def test_a_change_on_disk_is_not_overwritten_even_after_a_reload(own, page):
    page.fill("#source", 'start: "mine"')
    own.write_text('start: "theirs"')
    page.reload()
    press(page, "Save")
    shows(page, "#file-notice", "changed by another program")
    with page.expect_download() as download:
        press(page, "Download my version")
    assert download.value.path().read_text() == 'start: "mine"'
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Load the file instead")
    expect(page.locator("#source")).to_have_value('start: "theirs"')
    assert own.read_text() == 'start: "theirs"'


def test_results_of_an_earlier_text_are_dimmed(own, page):
    page.set_input_files("#file", AUDIO / "order-espresso.flac")
    shows(page, "#verdict", "Accepted")
    page.get_by_role("tab", name="Count cells").click()
    page.get_by_label("Beams").fill("60")
    press(page, "Count")
    shows(page, "#study", "Beam 60")
    dimmed = page.locator("#outcome.stale, #study.stale")
    expect(dimmed).to_have_count(0)
    page.fill("#source", "start: undefined")
    expect(dimmed).to_have_count(2)
    page.fill("#source", COFFEE)
    expect(dimmed).to_have_count(0)


def test_a_slow_grammar_can_be_cancelled(own, page):
    page.locator("#sample-list li").last.scroll_into_view_if_needed()
    page.fill("#source", SLOW_GRAMMAR)
    expect(page.locator("#parse-task .busy")).to_be_in_viewport(ratio=1, timeout=10_000)
    page.locator("#parse-task").get_by_role("button", name="Cancel").click()
    shows(page, "#parse-task", "Cancelled")
    expect(page.get_by_text("The grammar works")).to_be_hidden()
    page.fill("#source", 'start: "quick"')
    expect(page.locator("#sample-list")).to_have_text("quick", timeout=30_000)


def test_words_file_names_and_errors_stay_text(own, page):
    markup = "<img/src=x><b>bold</b>"
    page.fill("#source", f'start: word\nword: "{markup}"')
    press(page, markup)
    shows(page, "#write", markup)
    drop(page, f"{markup}.wav", b"no sound")
    shows(page, "#try-task", markup)
    page.fill("#source", COFFEE)
    drop(page, f"{markup}.flac", (AUDIO / "order.flac").read_bytes())
    shows(page, "#waveform", markup)
    expect(page.locator("main b, main img")).to_have_count(0)


def test_a_wrong_result_is_explained_kept_mended_and_measured(own, own_studio, page):
    page.fill("#source", COFFEE.replace('"espresso"', '"tea"'))
    page.set_input_files("#file", AUDIO / "order-espresso.flac")
    page.get_by_label("What was really said?").fill(ESPRESSO)
    press(page, "Explain")
    shows(page, "#explanation", "The grammar lacks this sentence")
    expect(page.locator("#explanation img")).to_be_visible()
    press(page, "Keep")
    shows(page, "#explanation", "Kept as")
    page.fill("#source", COFFEE)
    shows(page, "#verdict", ESPRESSO)  # it is decoded again by itself
    page.set_input_files("#file", AUDIO / "order.flac")
    expect(page.locator("#said")).to_have_value(re.compile("soy milk$"))
    press(page, "Keep")
    press(page, "Measure")
    entries = read_manifest(own_studio.folder / "recordings/manifest.jsonl")
    assert entries[0].text == ESPRESSO

    press(page, "Run all again")
    shows(page, "#changes", "1 got better and 0 got worse")
    expect(page.locator("#tally .good")).to_have_text("2Right")
    page.get_by_label("Threshold", exact=True).press("End")
    expect(page.locator("#tally .doubtful")).to_have_text("2Missed")
    page.get_by_label("Threshold", exact=True).fill("0.4")
    press(page, "Make a profile")
    expect(page.get_by_label("Use my profile")).to_be_checked()
    page.get_by_role("tab", name="Use in code").click()
    shows(page, "#recipes", "listen order.lark --speaker recordings/en-us.speaker --threshold 0.4")

    page.get_by_role("tab", name="Use in code").press("ArrowLeft")
    page.get_by_label("Recordings to count").select_option("kept")
    page.get_by_label("Beams").fill("60, 90")
    page.keyboard.press("Enter")
    expect(page.get_by_role("img", name="Active phone cells at beam 90")).to_be_visible()
    with page.expect_download() as download:
        press(page, "Download CSV")
    rows = list(csv.DictReader(download.value.path().read_text().splitlines()))
    shows(page, "#study table", f"{int(rows[1]['phone_cells']):,}")


def test_a_narrow_window_needs_no_scrolling_sideways(shipped, page):
    page.set_viewport_size({"width": 340, "height": 700})
    page.goto(shipped.address)
    press(page, "order")
    shows(page, "#verdict", "Accepted")
    for tab in page.get_by_role("tab").all():
        tab.click()
        widths = "all => all.filter((each) => each.scrollWidth > each.clientWidth)"
        assert page.locator("html, .pane, [role=tabpanel]").evaluate_all(widths) == []


def test_the_example_page_is_heard_by_the_websocket_server(page):
    files = functools.partial(http.server.SimpleHTTPRequestHandler, directory=ROOT / "examples")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), files) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        origin = f"http://127.0.0.1:{site.server_port}"
        with serving("builtin:coffee", *WEBSOCKET, "--allow-origin", origin) as server:
            page.goto(f"{origin}/websocket.html")
            page.get_by_label("Server").fill(server.uri)
            press(page, "Listen")
            shows(page, "#results", f'{ESPRESSO} → {{"shots":"double shot","drink":"espresso"}}')
            press(page, "Stop")
            expect(page.get_by_role("button")).to_have_text("Listen")
        site.shutdown()
