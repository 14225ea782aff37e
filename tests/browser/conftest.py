import pytest

from browser import Browser


@pytest.fixture(scope="module")
def chromium():
    browser = Browser()
    yield browser
    browser.driver.quit()


@pytest.fixture
def page(chromium):
    yield chromium
    errors = chromium.script_errors()
    chromium.set_width()
    chromium.driver.get("about:blank")
    assert errors == []
