"""A chapter in a real JupyterLab."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
import urllib.request

import pytest
from playwright.sync_api import expect

from sitebuild.notebooks import notebooks

PATIENCE = 120_000  # milliseconds


@pytest.fixture
def lab(browser, tmp_path):
    """The address of a playable chapter in a JupyterLab that shares no settings with the user's."""
    chapter = next(path for path in notebooks() if "play=True" in path.read_text(encoding="utf-8"))
    shutil.copy(chapter, tmp_path)
    token = secrets.token_hex()
    folders = {f"JUPYTER_{name}_DIR": str(tmp_path / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--expose-app-in-browser",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    environment = {**os.environ, **folders, "JUPYTER_TOKEN": token}
    with subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=tmp_path, env=environment
    ) as server:
        try:
            yield f"{address(server, tmp_path / 'RUNTIME')}lab/tree/{chapter.name}?token={token}"
        finally:
            server.terminate()


def address(server, runtime):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(PATIENCE // 200):
        assert server.poll() is None, "JupyterLab stopped"
        try:
            url = json.loads(next(runtime.glob("jpserver-*.json")).read_text())["url"]
            direct.open(f"{url}api").close()
            return url
        except (StopIteration, ValueError, OSError):
            time.sleep(0.2)
    pytest.fail("JupyterLab did not start")


def test_a_slider_redraws_its_figure(browser, lab):
    # Tall, because JupyterLab leaves out the cells that are off screen.
    page = browser.new_page(viewport={"width": 1200, "height": 16_000})
    page.set_default_timeout(PATIENCE)
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")
    explorer = page.locator(".widget-vbox").first
    picture = explorer.locator("img")
    opening = picture.screenshot()
    source = picture.get_attribute("src")
    handle = explorer.locator(".noUi-handle").first
    handle.press("ArrowRight" if float(handle.get_attribute("aria-valuenow")) == 0 else "ArrowLeft")
    expect(picture).not_to_have_attribute("src", source, timeout=PATIENCE)
    assert picture.evaluate("async image => { await image.decode(); return image.naturalWidth }")
    assert picture.screenshot() != opening
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    assert ":::" not in "".join(page.locator(".jp-MarkdownOutput").all_inner_texts())
    page.close()
