"""Headless Chromium, driven as a person would drive it."""

import base64
import os
import re
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from live_server import eventually


class Browser:
    def __init__(self, width=1360, height=900):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                     "disable-background-networking", "disable-component-update",
                     "disable-dev-shm-usage", f"window-size={width},{height}",
                     "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                     *(["no-sandbox"] if os.geteuid() == 0 else [])):
            options.add_argument("--" + flag)
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")),
                                       options=options)

    def open(self, server, route=""):
        self.driver.get(f"http://{server.http}/#/{route}")

    def set_width(self, width=0):
        """Of a narrower screen, or by default the window's."""
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": 0, "deviceScaleFactor": 0, "mobile": False})

    def script(self, body, *arguments):
        return self.driver.execute_script(body, *arguments)

    def text(self, selector="body"):
        return self.script("return document.querySelector(arguments[0])?.innerText ?? ''",
                           selector)

    def await_text(self, words, selector="body"):
        return eventually(lambda: words in self.text(selector))

    def rows(self, label, whole=False):
        """The first line of each cell of the table with that label, or else all its lines."""
        return self.script("""
            return [...document.querySelectorAll(`table[aria-label="${arguments[0]}"] tbody tr`)]
                .map((row) => [...row.cells].map((cell) => cell.innerText)
                    .map((text) => arguments[1] ? text : text.split("\\n")[0]))
            """, label, whole)

    def tiles(self):
        """The lines of each large figure, by its label."""
        return self.script("""
            return Object.fromEntries([...document.querySelectorAll(".tiles div")].map((tile) =>
                [tile.firstChild.innerText, tile.lastChild.innerText.trim().split("\\n")]))""")

    def report(self):
        """The text of the first report's page, once it is there."""
        return eventually(lambda: self.script(
            "return document.getElementById('report')?.shadowRoot.firstChild.innerText"))

    def style(self, selector, name):
        return self.find(selector).value_of_css_property(name)

    def chart(self, card):
        """The points of each labelled series, and the axes, once the card has drawn its chart."""
        return eventually(lambda: self.script("""
            const canvas = document.querySelector(`section[aria-label^="${arguments[0]}"] canvas`);
            const chart = canvas && Chart.getChart(canvas);
            return chart?.width > 100 && {
              series: Object.fromEntries(chart.data.datasets.map((it) => [it.label, it.data])),
              x: { title: chart.scales.x.options.title.text },
              y: { type: chart.scales.y.type, title: chart.scales.y.options.title.text },
            };""", card))

    def find(self, selector):
        return eventually(lambda: self.driver.find_elements(By.CSS_SELECTOR, selector))[0]

    def press(self, label):
        eventually(lambda: self.script("""
            const found = [...document.querySelectorAll("button, a")]
                .find((it) => it.textContent === arguments[0] && !it.matches(":disabled"));
            found?.focus();
            found?.click();
            return Boolean(found);""", label))

    def fill(self, **values):
        for name, value in values.items():
            control = self.find(f"[name={name}]")
            if control.tag_name == "select":
                Select(control).select_by_visible_text(value)
            elif control.get_attribute("type") == "date":  # Its keys depend on the locale.
                self.script("""
                    arguments[0].value = arguments[1];
                    arguments[0].dispatchEvent(new Event("input", { bubbles: true }));
                    """, control, value)
            else:
                control.clear()
                control.send_keys(str(value))

    def download(self, label, folder, pattern="*.csv"):
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior",
                                    {"behavior": "allow", "downloadPath": str(folder)})
        self.press(label)
        return eventually(lambda: list(folder.glob(pattern)))[0].read_text("utf-8-sig")

    def printed_pages(self):
        return len(re.findall(rb"/Type /Page\b", base64.b64decode(self.driver.print_page())))

    def script_errors(self):
        """Since the last look. A refused request is not one."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["source"] != "network"]
