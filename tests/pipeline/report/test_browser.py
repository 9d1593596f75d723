"""The offline pages in headless Chromium."""

import shutil
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest

from netsiege import Game, Profile, evaluate, play, run_dynamics, run_sweep
from netsiege.pipeline.cli import main
from tests.pipeline.tracking.helpers import HOSTILE

pytestmark = pytest.mark.slow


def test_the_report_links_its_files_and_keeps_the_runs_on_a_small_screen(split, page, tmp_path):
    assert main(["report", str(split), "--measures", "protected", "--out", str(tmp_path)]) == 0
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto((tmp_path / "report.html").as_uri())
    links = page.locator("figcaption a").evaluate_all("links => links.map(x => x.href)")
    linked = {Path(url2pathname(urlsplit(link).path)) for link in links}
    assert linked == set((tmp_path / "figures").iterdir()) and len(linked) > 3
    assert page.locator("#numbers").bounding_box()["width"] > 1280
    ends = page.locator("td.runs div, #notable code").evaluate_all(
        "all => all.map(x => x.getBoundingClientRect().right)"
    )
    assert len(ends) > 8 and max(ends) <= 1280


def test_a_name_stays_text_in_the_report(desk, page, tmp_path):
    words = [str(desk.odd), str(desk.wide), "--measures", "welfare", "--out", str(tmp_path)]
    assert main(["report", *words]) == 0
    alone = shutil.move(tmp_path / "report.html", tmp_path / "alone.html")
    shutil.rmtree(tmp_path / "figures")
    page.goto(alone.as_uri())
    assert page.locator("h1").inner_text() == f"{HOSTILE}, wide"
    assert page.title().startswith(HOSTILE)
    assert page.locator("script").count() == 1  # Its own.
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
    page.get_by_label("Moves of").focus()
    page.keyboard.press("Home")
    page.keyboard.press("ArrowRight")
    assert texts("#verdict")[0].startswith("Player =1+1 gains")
    page.keyboard.press("Home")
    page.locator(".player").nth(4).click()
    page.keyboard.press("ArrowRight")
    assert texts("#verdict")[0].startswith("Player Ada gains") and texts(".chosen title") == ["Ada"]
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
