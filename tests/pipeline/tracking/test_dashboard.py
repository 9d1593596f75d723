"""The dashboard in headless Chromium, from `netsiege ui` and from a plain `mlflow server`."""

import contextlib
import re
import signal
import socket
import urllib.error
import urllib.request
from types import SimpleNamespace

import psutil
import pytest

from netsiege import load_combinations
from netsiege.pipeline.cli import main
from netsiege.pipeline.store import Store
from netsiege.pipeline.tracking.dashboard import find_link
from netsiege.pipeline.tracking.mirror import Mirror
from tests.pipeline.store.helpers import sweep
from tests.pipeline.tracking.helpers import HOSTILE, Server, mlflow_runs
from tests.support.processes import netsiege, output_of

pytestmark = pytest.mark.slow

PHASE = "alpha=0.25,0.5,1,5/3,2,3,4,8 beta=range(1,8) adversary=max_carnage,random_attack"
LINES = """chart => [...chart.data].filter(x => x.hoverinfo != "skip" && x.x?.length)
    .map(x => ({name: x.name, key: x.metricKey, x: x.x, y: x.y, color: x.marker.color}))"""


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """One store with a phase diagram of 112 combinations, a later sweep over n, and a census."""
    folder = tmp_path_factory.mktemp("dashboard")
    uri = f"sqlite:///{folder}/server.db"
    sweep(folder / "phase", f"n=10 {PHASE} seeds=2")
    sweep(folder / "sizes", "n=20,101,10 seeds=2")
    words = ["n=5", "alpha=0.5,1,2,3", "beta=1,2,3,4", f"name='{HOSTILE}'", "executor=local"]
    assert main(["census", *words, f"out={folder / 'census'}", "tracking=off"]) == 0
    for name in ("phase", "sizes", "census"):
        assert main(["sync", str(folder / name), "--uri", uri]) == 0
    return SimpleNamespace(folder=folder, uri=uri)


@pytest.fixture(scope="module", params=["netsiege ui", "mlflow server"])
def site(request, store):
    """Yield the link to the phase diagram, as `netsiege ui OUT` prints it."""
    with contextlib.ExitStack() as stack:
        if plain := request.param == "mlflow server":
            server = Server(store.folder)
            stack.callback(server.stop)
            server.start()
            link = find_link(server.uri, server.uri, "netsiege", Store(store.folder / "phase"))
        else:
            words = "ui", "phase", "--uri", store.uri, "--port", "0"
            ui = stack.enter_context(netsiege(*words, cwd=store.folder))
            link = re.fullmatch(r"Open (http://127\.0\.0\.1:\d+/\S+)\n", ui.stdout.readline())[1]
        yield SimpleNamespace(link=link, root=link.partition("#")[0], plain=plain)
        if not plain:
            with pytest.raises(urllib.error.HTTPError, match="404"):
                urllib.request.urlopen(
                    f"{link.partition('#')[0]}ajax-api/3.0/mlflow/assistant/providers"
                )
            process = psutil.Process(ui.pid)
            assert {each.laddr.ip for each in process.net_connections()} == {"127.0.0.1"}
            assert not process.children()
            ui.send_signal(signal.SIGINT)
            assert "Traceback" not in output_of(ui)


def lines(page, metric, count):
    """Return the lines of the chart of a metric, once it has drawn so many."""
    card = page.get_by_test_id("experiment-view-compare-runs-card").filter(has_text=metric).first
    card.scroll_into_view_if_needed()
    chart = card.locator(".js-plotly-plot")
    page.wait_for_function(
        f"x => x.data && ({LINES})(x).length == {count}", arg=chart.element_handle()
    )
    return chart.evaluate(LINES)


def open_view(page, name):
    page.get_by_test_id("saved-views-trigger").click()
    page.get_by_role("menuitem").filter(has_text=name).click()


def column(page, name):
    cells = page.locator(f".ag-row [col-id='{name}']")
    cells.first.wait_for()
    rows = cells.evaluate_all("all => all.map(x => [+x.parentNode.ariaRowIndex, x.innerText])")
    return [text for _, text in sorted(rows)]


def test_the_link_opens_charts_of_the_whole_sweep_with_a_line_for_each_beta(store, site, page):
    table = load_combinations(store.folder / "phase")
    page.set_viewport_size({"width": 1600, "height": 1700})  # A section out of sight is not drawn.
    page.goto(site.link)
    for adversary, own in table.groupby("adversary"):
        found = lines(page, f"share_protected/adversary {adversary}", 7)
        assert len({line["color"] for line in found}) == 7
        assert {line["name"]: (line["x"], line["y"]) for line in found} == {
            f"β={beta:g}": (pytest.approx(list(rows.alpha)), list(rows.share_protected))
            for beta, rows in own.groupby("beta")
        }
    assert len(table) > 100 and 5 / 3 in found[0]["x"]
    assert page.get_by_role("link", name="Summary of").all_inner_texts() == ["Summary of phase"]

    page.reload()
    if site.plain:  # It applies a view once, and then shows what the browser has kept.
        page.get_by_role("link", name="Summary of phase").wait_for()
        page.goto(site.link)
        page.get_by_role("button", name="Override saved view").click()
        page.reload()
    assert 5 / 3 in lines(page, "share_protected/adversary max", 7)[0]["x"]
    page.get_by_role("link", name="Summary of phase").click()
    page.get_by_role("link", name="table of 112 combinations").wait_for()
    page.go_back()
    assert 5 / 3 in lines(page, "share_protected/adversary max", 7)[0]["x"]
    if not site.plain:
        page.get_by_role("link", name="Summary of phase").click()
        page.get_by_role("link", name="table of 112 combinations").wait_for()
        page.get_by_role("link", name="Runs", exact=True).last.click()
        assert 5 / 3 in lines(page, "share_protected/adversary max", 7)[0]["x"]
        open_view(page, "sizes: charts")
        assert lines(page, "share_protected/over n", 1)[0]["x"] == [10, 20, 101]
        page.get_by_role("link", name="Runs", exact=True).click()
        assert lines(page, "share_protected/over n", 1)[0]["x"] == [10, 20, 101]
        page.go_back()
        page.go_back()
        assert 5 / 3 in lines(page, "share_protected/adversary max", 7)[0]["x"]


def test_each_sweep_has_a_table_that_leads_to_pictures_and_runs(store, site, page, capsys):
    page.goto(site.link)
    open_view(page, "phase: table of 112")
    assert column(page, "metrics.`axis/beta`") and column(page, "params.`adversary`")
    open_view(page, "sizes: table of 3")
    page.get_by_role("link", name="n=101").wait_for()
    assert column(page, "metrics.`axis/n`") == ["10", "20", "101"]
    shares = load_combinations(store.folder / "sizes").share_protected
    assert list(map(float, column(page, "metrics.`share_protected`"))) == list(shares)
    if not site.plain:
        page.reload()
        assert column(page, "metrics.`axis/n`") == ["10", "20", "101"]

    runs = {run.info.run_name: run for run in mlflow_runs(store.uri, store.folder / "sizes")}
    rows = (page.locator(f".ag-row[row-index='{place}']") for place in (0, 1))
    for row in rows:
        row.get_by_role("checkbox", name="row selection").check()
    page.get_by_role("button", name="Compare", exact=True).click()
    page.get_by_role("row", name="adversary max_carnage max_carnage").wait_for()
    small, large = (runs[name] for name in ("n=20", "n=101"))
    page.get_by_role("link", name=small.info.run_id).click()
    page.get_by_text("typical_ending").wait_for()
    copied = re.search(r"typical_run\W*(\w+)", page.locator("body").inner_text())[1]
    out = str(store.folder / "sizes")
    assert main(["show", out, copied, "--no-figure"]) == 0
    assert main(["show", out, f"{copied} (empty equilibrium, 1 of 2)", "--no-figure"]) == 0
    assert main(["show", out, page.url.rpartition("/")[2]]) == 2
    assert "copy the tag typical_run" in capsys.readouterr().err
    page.get_by_role("tab", name="Artifacts").click()
    page.get_by_text("network.svg").click()
    page.wait_for_function("[...document.images].some(image => image.naturalWidth == 560)")
    page.goto(f"{site.root}#/experiments/{large.info.experiment_id}/runs/{large.info.run_id}")
    page.get_by_text(f"netsiege show {out} {large.data.tags['typical_run']}").wait_for()


def test_a_summary_reads_well_and_its_report_can_be_browsed(site, page):
    page.set_viewport_size({"width": 1280, "height": 1000})
    page.goto(site.link)
    open_view(page, f"{HOSTILE}: charts")
    page.get_by_role("link", name=f"Summary of {HOSTILE}").click()
    page.get_by_text("Show more").click()
    header, *rows = page.locator("pre", has_text="equilibria").inner_text().splitlines()
    assert header.split()[:4] == ["alpha", "beta", "equilibria", "protected"]
    assert len(rows) == 16 and rows[0].split()[:4] == ["0.5", "1", "4", "4"]
    command = page.locator("code", has_text="netsiege census")
    assert HOSTILE in command.inner_text()
    assert command.evaluate("x => x.getBoundingClientRect().right") < 1280
    page.wait_for_function(
        "[...document.querySelectorAll('img[src*=figures]')].some(x => x.naturalWidth)"
    )
    page.goto(site.root + page.get_by_role("link", name="the report").get_attribute("href"))
    report = page.frame_locator("iframe")
    heading, top = report.locator("#games"), "x => x.getBoundingClientRect().top / innerHeight"
    assert heading.evaluate(top) > 1
    report.get_by_role("link", name="Games").click()
    assert -0.01 < heading.evaluate(top) < 1


def test_a_running_sweep_has_fresh_charts_before_any_combination(store, site, page, tmp_path):
    for sizes in ([6, 8], [6, 8, 9]):
        sweep(tmp_path, f"n={','.join(map(str, sizes))} seeds=1")
        Mirror(Store(tmp_path), store.uri, "netsiege").refresh()
        page.goto("about:blank")
        page.goto(find_link(store.uri, site.root, "netsiege", Store(tmp_path)))
        assert lines(page, "share_protected/over n", 1)[0]["x"] == sizes
    assert page.get_by_role("link", name="Summary of").count() == 1
    assert not mlflow_runs(store.uri, tmp_path)


def test_a_link_has_the_address_that_a_browser_knows(store, site, monkeypatch, capsys):
    monkeypatch.setenv("NETSIEGE_DASHBOARD_URL", "http://127.0.0.1:1/")
    link = f"http://127.0.0.1:1/#{site.link.partition('#')[2]}\n"
    for command in ("sync", "ui"):
        assert main([command, str(store.folder / "phase"), "--uri", site.root]) == 0
        assert capsys.readouterr().out.endswith(link)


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


def test_ui_names_a_sweep_that_the_store_lacks(desk, split, capsys):
    assert main(["ui", str(split), "--uri", desk.uri, "--port", "0"]) == 2
    assert f"log it with `netsiege sync {split}`" in capsys.readouterr().err
