"""Starts `twinyield serve`, and speaks to it as its page does."""
import html
import http.client
import json
import re
import signal
import subprocess
import time
import urllib.parse
from pathlib import Path

from program import ROOT, as_json, command

PATIENCE = 120


def quick_copy(example, samples=2000, name="s.toml"):
    """Copies an example with fewer cables and points, and returns its text."""
    text = re.sub(r"samples = \d+", f"samples = {samples}", (ROOT / "studies" / example).read_text())
    text = re.sub(r"points = \d+ ", "points = 41 ", text)
    Path(name).write_text(text)
    return text


def verdict_of(study):
    """Returns the counts of `run`, as a page words them."""
    run = as_json("run", study)
    return f"{run['passed']:,} of {run['samples']:,} {'pair' if run.get('assembly') else 'cable'}s pass"


def text_of(markup):
    return html.unescape(re.sub(r"<[^>]*>", "", markup))


class Served:
    def __init__(self, study, *arguments, program=None, **options):
        words = [*(program or command()), "serve", str(study), *map(str, arguments or ["--no-browser"])]
        self.process = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)
        self.address = self.process.stdout.readline().strip()
        url = urllib.parse.urlsplit(self.address)
        self.port, self.token = url.port, url.query.removeprefix("token=")
        self.state, self.parts, self.revision = {"version": 0}, {}, 1

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.returncode is None:
            self.stop()

    def stop(self):
        """Ends it as Ctrl-C does, and returns what it then prints."""
        self.process.send_signal(signal.SIGINT)
        printed = self.process.communicate(timeout=PATIENCE)[1]
        assert self.process.returncode == 0, printed
        return printed

    def request(self, path, body=None, headers=None):
        """Returns the response, with its `body`."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    def get(self, name):
        response = self.request(f"/{name}{'&' if '?' in name else '?'}token={self.token}")
        assert response.status == 200, response.body
        return response.body

    def act(self, action, status=200, **fields):
        """Returns the message of a refusal."""
        body = json.dumps({"action": action, "revision": self.revision, **fields})
        response = self.request(f"/action?token={self.token}", body)
        assert response.status == status, response.body
        if status == 200:
            self.revision = json.loads(response.body)["revision"]
        return response.body.decode()

    def type(self, field, value="", **options):
        return self.act("edit", field=field, value=value, **options)

    def until(self, holds):
        deadline = time.monotonic() + PATIENCE
        while True:
            self.state = json.loads(self.get(f"state?after={self.state['version']}"))
            self.parts |= {name: part["content"] for name, part in self.state["parts"].items() if "content" in part}
            if self.state["revision"] >= self.revision and holds():
                self.revision = self.state["revision"]
                return self
            assert time.monotonic() < deadline, self.state["status"]

    def is_current(self, part):
        return self.state["parts"].get(part, {}).get("is_current", False)

    def first_answer(self):
        return self.until(lambda: self.is_current("verdict") or not self.state["can"]["cancel"])

    def at_rest(self):
        return self.until(lambda: not self.state["can"]["cancel"])

    def text(self, part):
        return text_of(self.parts[part]["html"])

    def rows(self):
        return {row["id"]: row for section in self.parts["form"]["sections"] for row in section["rows"]}

    def fields(self):
        return {field["id"]: field for row in self.rows().values() for field in row["fields"]}

    def mistakes(self):
        return [(mistake["place"], mistake["message"]) for mistake in self.at_rest().parts["form"]["mistakes"]]
