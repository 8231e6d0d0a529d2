"""Headless Chromium, with no way out to a network."""

import contextlib
import os
import shutil

from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

FLAGS = (
    *("--headless", "--disable-gpu", "--enable-unsafe-swiftshader", "--window-size=1100,1400"),
    *("--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-sync"),
    *("--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"),
    "--remote-debugging-pipe",
)


@contextlib.contextmanager
def chromium(profile):
    # Named outright, or selenium would go and download them.
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    driver = shutil.which("chromedriver")
    assert program, "install chromium"
    assert driver, "install chromedriver"
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in (*FLAGS, f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


def wait_for(browser, script):
    """The limit only keeps a broken test from hanging."""
    return WebDriverWait(browser, 120).until(lambda _: browser.execute_script(script))


def open_report(browser, path):
    browser.get(path.as_uri())
    wait_for(browser, "return document.getElementById('no-view')?.hidden ?? true")
