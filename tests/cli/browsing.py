"""Drives pages in Debian's Chromium."""
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait


def chromium():
    options = webdriver.ChromeOptions()
    for argument in ("--headless=new", "--no-sandbox", "--disable-dev-shm-usage", "--disable-background-networking"):
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)


def resize(browser, width, height=900):
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                            {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})


class Tab:
    """The page of `twinyield serve`, as a person uses it."""

    def __init__(self, browser, address, width=1366, height=768):
        self.browser = browser
        resize(browser, width, height)
        browser.get(address)
        self.until(lambda: self.text("name"))

    def until(self, holds):
        return WebDriverWait(self.browser, 60, poll_frequency=0.02).until(lambda _: holds())

    def find(self, name):
        return self.until(lambda: self.browser.execute_script("return document.getElementById(arguments[0])", name))

    def text(self, name):
        return self.browser.execute_script("return document.getElementById(arguments[0])?.innerText ?? ''", name)

    def field(self, name):
        return self.find(f"field {name}")

    def value(self, name):
        return self.field(name).get_property("value")

    def type(self, name, text, then=Keys.ENTER):
        self.field(name).send_keys(Keys.CONTROL, "a", Keys.NULL, text or Keys.DELETE, then)

    def choose(self, name, words):
        Select(self.find(name)).select_by_visible_text(words)

    def add(self, words, section=""):
        self.choose(f"offer {section}", words)
        self.find(f"add {section}").click()

    def press(self, words):
        button = self.browser.find_element("xpath", f"//button[text()='{words}']")
        self.until(lambda: button.is_enabled() and button.is_displayed())
        self.browser.execute_script("arguments[0].scrollIntoView({ block: 'end' })", button)
        button.click()

    def is_current(self, part="verdict"):
        return self.find(part).get_attribute("aria-busy") == "false"

    def final_verdict(self):
        self.until(lambda: self.browser.execute_script(
            "return document.querySelector('#charts[aria-busy=false]') && byId('status').innerText.includes('complete')"))
        return self.text("verdict")

    def save(self):
        self.press("Save")
        self.until(lambda: self.text("saved") == "saved")
