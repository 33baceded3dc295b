"""The report in headless Chromium. Any message on the console, or any request, fails a test."""

import json
import os
import re
import shutil

import pytest

# No name resolves, so neither the browser's own services nor a fault in the page can reach a network.
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
HOSTILE = [
    "</script><script>window.ran=1</script>",
    "<img src=x onerror=window.ran=1>",
    "<a href='x'>%{x}</a> $x$ &amp;",
    "\"'><!-- {{ 7*7 }}",
]


@pytest.fixture(scope="module")
def browser(optional_module):
    playwright = optional_module("playwright.sync_api")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        give_up = pytest.fail if os.environ.get("REQUIRE_OPTIONAL_TOOLS") == "1" else pytest.skip
        give_up("needs chromium on the PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture
def opened(browser):
    context, faults = browser.new_context(offline=True), []
    context.set_default_timeout(90_000)

    def open_report(report, width=1200):
        tab, address = context.new_page(), report.path.as_uri()
        tab.set_viewport_size({"width": width, "height": 900})
        tab.on("console", lambda message: faults.append(message.text))
        tab.on("pageerror", lambda error: faults.append(str(error)))
        tab.on("request", lambda request: request.url == address or faults.append(request.url))
        tab.goto(address)
        return tab

    yield open_report
    context.close()
    assert faults == []


def point_at(tab, trace, point):
    """Moves the mouse over a point of the front until its label shows, and gives the label."""
    marker = tab.locator("#front .scatterlayer .trace").nth(trace).locator(".point").nth(point)
    marker.scroll_into_view_if_needed()
    box = marker.bounding_box()
    tab.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return tab.locator("#front .hovertext").text_content()


def click_point(tab, trace, point, row):
    """`row` is the index in `pareto` of the design that should then show."""
    point_at(tab, trace, point)
    tab.mouse.down()
    tab.mouse.up()
    tab.locator("#chosen-source", has_text=f"Row {row + 2} of").wait_for()


def solar_heat(tab):
    return tab.evaluate("document.querySelector('#months .chart').data[0].y")


def overflow(tab):
    """How far the page, or any table in it, would scroll sideways."""
    return tab.evaluate(
        "Math.max(...[...document.querySelectorAll('html, .scrolls')].map(n => n.scrollWidth - "
        "n.clientWidth))"
    )


def test_a_click_changes_the_details(opened, house):
    tab, pareto = opened(house), house.result.pareto
    assert tab.inner_text("#chosen-title").startswith("Knee")
    at_the_knee = solar_heat(tab)
    last = len(pareto) - 1
    click_point(tab, 0, last, last)
    assert tab.inner_text("#chosen-title").startswith("Lowest electricity")
    assert f"{pareto['lcc'].iloc[-1]:,.0f}" in tab.inner_text("#cost-by-kind")
    assert f"Collector {pareto['collector.area_m2'].iloc[-1]:.3g}\xa0m²" in tab.inner_text(
        "#cost-by-component"
    )
    assert sum(solar_heat(tab)) > sum(at_the_knee)
    assert "Brine" in tab.inner_text("#months")

    tab.click("#previous")
    assert f"{pareto['lcc'].iloc[-2]:,.0f}" in tab.inner_text("#chosen")
    tab.click(".card >> text=Cheapest")
    assert f"{pareto['lcc'].iloc[0]:,.0f}" in tab.inner_text("#chosen")


def test_it_fits_a_phone_and_a_sheet_of_paper(opened, house):
    tab = opened(house, width=375)
    assert overflow(tab) == 0
    edges = [
        tab.locator(f".prices {row} > :nth-child(4)").first.bounding_box()["x"]
        for row in ("thead tr", "tbody tr")
    ]
    assert edges[0] == pytest.approx(edges[1], abs=1)
    assert 3 <= len(re.findall(rb"/Type\s*/Page\b", tab.pdf(format="A4"))) <= 8
    tab.set_viewport_size({"width": 680, "height": 900})
    tab.emulate_media(media="print")
    assert overflow(tab) == 0
    assert not tab.is_visible("#position")
    assert tab.is_visible("#front .main-svg >> nth=0")


def test_scenarios_stand_side_by_side(opened, partly_feasible):
    tab, fronts = opened(partly_feasible), partly_feasible.result.fronts
    assert tab.locator("#front .point").count() == len(partly_feasible.result.pareto) + 1  # and the ring
    assert tab.input_value("#scenario") == "1"
    # The scenario with no front has no trace.
    click_point(tab, 1, len(fronts[2].pareto) - 1, fronts[2].pareto.index[-1])
    assert tab.input_value("#scenario") == "2"
    tab.select_option("#scenario", "0")
    assert "No design met every requirement in this scenario" in tab.inner_text("main")
    assert not tab.is_visible("#chosen")
    tab.click(".overview button >> nth=1")
    assert tab.is_visible("#chosen")


def test_any_two_of_four_objectives_can_be_drawn(opened, four_objectives):
    tab = opened(four_objectives)
    tab.select_option("#y-axis", label="Noise")
    drawn = tab.evaluate("document.getElementById('front').data[0].y")
    # The page keeps seven figures.
    assert drawn == pytest.approx(four_objectives.result.pareto["noise"].tolist(), rel=1e-6)


@pytest.mark.parametrize(
    ("report", "words"),
    [("one_objective", "The best design"), ("predicted", "as predicted"), ("infeasible", "No design met")],
)
def test_other_kinds_of_run_open_cleanly(opened, request, report, words):
    assert words in opened(request.getfixturevalue(report)).inner_text("body")


def test_hostile_names_stay_text(opened, own_report_of):
    scenarios = f"[economics]\ncurrency = '<b>'\n[scenarios]\ncase = {json.dumps(HOSTILE)}"
    output = "<svg onload=window.ran=1>"
    names = ("<i>x</i>", "</td></table><u>")
    report = own_report_of([output, "energy_kwh"], scenarios, names, (output,), budget=20)
    tab = opened(report)
    for number, name in enumerate(HOSTILE):
        tab.select_option("#scenario", str(number))
        assert f"In brief: {name}" in tab.inner_text("main")
    assert all(name in tab.inner_text("#chosen") for name in (*names, output))
    assert tab.text_content("#front .xtitle") == output
    label = point_at(tab, 2, 0)
    assert output in label
    assert any(name in label for name in HOSTILE)
    assert tab.evaluate("window.ran") is None
    assert tab.locator("img, u, b, [onload], [onerror], #front a, a[href='x']").count() == 0
