"""The HTML report, as text and in a browser."""

import html
import json
import re
import runpy
from pathlib import Path

import pytest

from ecodyn.report.html import html_report

BROWSER = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "screenshot.py"))

# The report forbids scripts, so a page around it does the clicking and measuring.
PROBE = """
const frame = document.querySelector("iframe");
frame.onload = () => {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const visible = selector => all(selector).filter(each => each.checkVisibility());
  const seen = {badges: {}, overflow: {}, title: page.title, intruders: all("script, img").length};
  for (const choice of all("input[type=radio]")) {
    choice.click();
    seen.badges[choice.id] = visible(".claim .badge").map(each => each.textContent);
  }
  page.getElementById("show-all").click();
  seen.proofs = [visible(".claim details p").length];
  page.querySelector(".claim summary").click();
  seen.proofs.push(visible(".claim details p").length);
  const [above, below] = [...page.querySelector("mfrac").children].map(each => each.getBoundingClientRect());
  seen.stacked = above.bottom <= below.top;
  for (const width of [1200, 360]) {
    frame.width = width;
    frame.getBoundingClientRect();
    seen.overflow[width] = page.documentElement.scrollWidth > width;
  }
  seen.scrolling = all(".display:not(.wide)").filter(each => each.scrollWidth > each.clientWidth).length;
  document.body.textContent = "SEEN " + JSON.stringify(seen);
};
frame.srcdoc = REPORT;
"""


@pytest.fixture(scope="module")
def seen(report, tmp_path_factory):
    if not BROWSER["find_chromium"]():
        pytest.skip("Chromium is not installed, so the HTML report was not tried in a browser")
    page = tmp_path_factory.mktemp("browser") / "probe.html"
    script = PROBE.replace("REPORT", json.dumps(html_report(report)).replace("<", r"\u003c"))
    page.write_text(f"<!DOCTYPE html><meta charset=utf-8><iframe width=1200></iframe><script>{script}</script>")
    return json.loads(html.unescape(re.search("SEEN (.*)</body>", BROWSER["chromium"](page, "--dump-dom"))[1]))


def test_the_page_needs_nothing_else(report):
    page = html_report(report)
    assert not re.search(r"<script|<link|<img|@import|url\(|href=\"(?!#)", page)
    assert page.index('id="summary"') < page.index('id="claims"') < page.index('id="analysis"')
    assert "\x1b" not in page


def test_text_stays_text(seen):
    assert seen["title"].startswith("<script>alert(1)</script> <img src=x> & ")
    assert seen["intruders"] == 0


def test_the_filter_and_badges_that_need_no_colour(seen):
    badges = ["✓ verified", "✗ refuted", "∅ vacuous", "? undecided"]
    assert seen["badges"] == {"show-all": badges, **{f"show-{badge[2:]}": [badge] for badge in badges}}


def test_a_proof_unfolds(seen):
    closed, opened = seen["proofs"]
    assert closed == 0 < opened


def test_mathematics_is_typeset(seen):
    assert seen["stacked"]


def test_long_formulas_wrap_on_a_phone(seen):
    assert seen["overflow"] == {"1200": False, "360": False}
    assert seen["scrolling"] == 0
