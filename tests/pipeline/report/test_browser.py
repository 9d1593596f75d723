"""The dashboard and the report in headless Chromium."""

import re
import shutil
import signal
import socket
import urllib.error
import urllib.request
from fractions import Fraction

import psutil
import pytest

from netsiege import Game, Profile, evaluate, play, run_dynamics, run_sweep
from netsiege.pipeline.cli import main
from tests.pipeline.tracking.helpers import HOSTILE, mlflow_runs
from tests.support.processes import netsiege, output_of

pytestmark = pytest.mark.slow

_OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
_LOCAL = ("http://127.0.0.1:", "blob:", "data:", "file:")
_PATIENCE_MS = 120_000


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if path is None:
        pytest.skip("needs chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_OFFLINE)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1600, "height": 1000})
    context.set_default_timeout(_PATIENCE_MS)
    requests = []
    context.on("request", lambda request: requests.append(request.url))
    yield context.new_page()
    context.close()
    assert [url for url in requests if not url.startswith(_LOCAL)] == []


def test_the_printed_link_leads_to_runs_to_compare_and_their_artifacts(desk, page):
    runs = mlflow_runs(desk.uri, desk.wide)[:2]
    assert main(["sync", str(desk.wide), "--uri", desk.uri]) == 0  # The view is the latest sweep's.
    with netsiege("ui", "--port", "0", cwd=desk.folder) as ui:
        line = ui.stdout.readline()
        link, server = re.fullmatch(r"Open ((http://127\.0\.0\.1:\d+)/\S+)\n", line).groups()
        page.goto(link)
        for run in runs:
            row = page.locator(f".ag-row[row-id='{run.info.run_id}']")
            name = row.get_by_role("link").first
            assert name.inner_text() == run.info.run_name
            assert name.evaluate("x => x.scrollWidth <= x.closest('.ag-cell').clientWidth")
            shown = {f"params.`{axis}`": Fraction(run.data.params[axis]) for axis in ("n", "alpha")}
            for metric in ("share_protected", "welfare_protected_mean"):
                if metric in run.data.metrics:
                    shown[f"metrics.`{metric}`"] = run.data.metrics[metric]
            for column, value in shown.items():
                cell = row.locator(f"[col-id='{column}']")
                assert Fraction(cell.inner_text()) == pytest.approx(value, rel=1e-3)
                assert cell.evaluate("x => x.getBoundingClientRect().right") <= 1600

        page.get_by_role("link", name=f"Summary of {HOSTILE}").wait_for()
        page.get_by_role("link", name="Summary of wide").click()
        page.get_by_text("Show more").click()
        page.get_by_role("cell", name="empty equilibrium").wait_for()
        page.wait_for_function(
            "[...document.querySelectorAll('img[src*=figures]')].some(x => x.naturalWidth)"
        )
        page.goto(f"{server}/" + page.get_by_role("link", name="the report").get_attribute("href"))
        page.frame_locator("iframe").get_by_role("heading", name="wide").wait_for()
        page.goto(f"{link}&compareRunsMode=CHART")
        page.get_by_text("alpha vs. share_protected").wait_for()

        page.goto(link)
        for run in runs:
            row = page.locator(f".ag-row[row-id='{run.info.run_id}']")
            row.get_by_role("checkbox", name="row selection").check()
        page.get_by_role("button", name="Compare", exact=True).click()
        page.get_by_text("Comparing 2 Runs").wait_for()
        page.get_by_role("row", name="adversary max_carnage max_carnage").wait_for()
        page.get_by_role("link", name=runs[0].info.run_id).click()
        page.get_by_role("tab", name="Artifacts").click()
        page.get_by_text("config.yaml").click()
        page.get_by_text("max_rounds").wait_for()
        page.get_by_text("network.png").click()
        page.wait_for_function("[...document.images].some(image => image.naturalHeight == 640)")

        with pytest.raises(urllib.error.HTTPError, match="404"):
            urllib.request.urlopen(f"{server}/ajax-api/3.0/mlflow/assistant/providers")
        process = psutil.Process(ui.pid)
        assert {each.laddr.ip for each in process.net_connections()} == {"127.0.0.1"}
        assert not process.children()
        ui.send_signal(signal.SIGINT)
        assert "Traceback" not in output_of(ui)


def test_a_name_stays_text_in_the_report(desk, page, tmp_path):
    words = [str(desk.odd), str(desk.wide), "--measures", "welfare", "--out", str(tmp_path)]
    assert main(["report", *words]) == 0
    alone = shutil.move(tmp_path / "report.html", tmp_path / "alone.html")
    shutil.rmtree(tmp_path / "figures")
    page.goto(alone.as_uri())
    assert page.locator("h1").inner_text() == f"{HOSTILE}, wide"
    assert page.title().startswith(HOSTILE)
    assert page.locator("script").count() == 0
    assert page.locator("#numbers td", has_text=HOSTILE).count() == 1
    widths = page.locator("img").evaluate_all("images => images.map(image => image.naturalWidth)")
    assert len(widths) == page.locator("figure").count() >= 3
    assert min(widths) > 0


def test_the_stepping_page_shows_each_move_and_keeps_names_text(page, tmp_path):
    names = ["<script>", "=1+1", "a_b%", "</script><img src=x>", "Ada", "Bo", "Cy", "Di"]
    start = Profile(8, [(x, (x + step) % 8) for x in range(8) for step in (1, 3)], names=names)
    keys = {"executor": "local", "tracking": "off", "out": tmp_path / "out"}
    [run_id] = run_sweep(start={"<script>": start}, alpha=0.5, beta=1, seeds=1, **keys).run_id
    assert main(["show", str(keys["out"]), run_id, "--html", str(tmp_path / "run.html")]) == 0
    errors = []
    page.on("pageerror", errors.append)
    page.goto((tmp_path / "run.html").as_uri())

    def texts(selector):
        return page.locator(selector).all_text_contents()

    def edges(selector):
        found = page.locator(selector).evaluate_all("all => all.map(x => x.dataset.ends)")
        return {tuple(map(int, ends.split())) for ends in found}

    game, profile = Game(0.5, 1), start
    steps = run_dynamics(game, start, record_steps=True).steps
    assert (texts(".player title"), edges(".edge")) == (names, set(start.edges))
    for step in steps:
        page.keyboard.press("ArrowRight")
        earlier, profile = (
            profile,
            profile.with_strategy(step.player, step.partners, step.immunized),
        )
        payoffs = evaluate(game, profile)
        assert texts("#verdict")[0].startswith(f"Player {names[step.player]} gains")
        assert edges(".edge:not(.dropped)") == set(profile.edges)
        assert edges(".bought") == set(profile.edges) - set(earlier.edges)
        assert edges(".dropped") == set(earlier.edges) - set(profile.edges)
        assert texts(".targeted title") == [
            x for x, y in zip(names, payoffs.risk, strict=True) if y
        ]
        assert texts(".immunized title") == [names[x] for x in sorted(profile.immunized)]
        utility = float(texts("#table tr:last-child td")[2])
        assert utility == pytest.approx(payoffs.utilities[step.player], abs=1e-3)
    assert len(steps) > 8 and page.get_by_role("button", name="Next").is_disabled()
    assert page.locator(".mover").count() == 1
    page.get_by_label("before the move").check()
    assert edges(".edge") == set(earlier.edges)
    page.get_by_label("Moves of").select_option(label="=1+1")
    page.get_by_role("button", name="Back").click()
    assert texts("#verdict")[0].startswith("Player =1+1 gains")
    assert (page.locator("script").count(), page.locator("img").count(), errors) == (2, 0, [])


def test_the_stepping_page_marks_mistakes_and_moves_made_at_once(page, tmp_path):
    way = {"order": "simultaneous", "ties": "random", "noise": 0.3, "noisy_rounds": 2, "seed": 1}
    start, out = Profile(8, [(x, 0) for x in range(1, 6)], [0]), tmp_path / "out"
    keys = {"max_rounds": 4, "executor": "local", "tracking": "off", "out": out}
    [run_id] = run_sweep(start={"star": start}, alpha=0.5, beta=1, **way, **keys).run_id
    assert main(["show", str(out), run_id, "--html", str(tmp_path / "run.html")]) == 0
    page.goto((tmp_path / "run.html").as_uri())
    places = []
    for step in play(Game(0.5, 1), start, max_rounds=4, **way):
        page.keyboard.press("ArrowRight")
        drawn = page.locator(".edge:not(.dropped)").evaluate_all("x => x.map(y => y.dataset.ends)")
        assert {tuple(map(int, ends.split())) for ends in drawn} == set(step.profile.edges)
        deed = "makes a mistake" if step.mistake else "gains"
        assert page.inner_text("#verdict").startswith(f"Player {step.player} {deed}")
        places.append(page.inner_text("#place"))
    assert all(any(words in place for place in places) for words in ("a mistake", "at once"))


def test_ui_names_a_busy_port(desk, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["ui", "--uri", desk.uri, "--port", str(port)]) == 2
    assert f"port {port} is in use: choose another with --port" in capsys.readouterr().err


def test_ui_names_a_missing_store_and_makes_none(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["ui", "--port", "0"]) == 2
    assert f"no MLflow store at {tmp_path}/mlflow.db" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
