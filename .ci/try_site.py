"""Visits an installed product that serves the demo: try_site.py ADDRESS DEMO.json."""

import json
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.error import URLError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, Request, build_opener

address, demo = sys.argv[1], json.loads(Path(sys.argv[2]).read_text())
manager = next(user for user in demo["users"] if user["role"] == "manager")
browser = build_opener(HTTPCookieProcessor())


def fetch(path: str, data: bytes | None = None, headers: dict[str, str] | None = None) -> bytes:
    with browser.open(Request(address + path, data, headers or {}), timeout=60) as response:
        return response.read()


def api(path: str, body: dict[str, Any] | None = None) -> Any:
    headers = {"Authorization": f"Token {manager['token']}", "Content-Type": "application/json"}
    return json.loads(fetch(f"/api/v1/hotels/{manager['hotel']}/{path}", body and json.dumps(body).encode(), headers))


def wait_for(what: str, attempt: Callable[[], Any]) -> Any:
    for _ in range(120):
        try:
            if outcome := attempt():
                return outcome
        except URLError as error:
            print(error)
        time.sleep(1)
    sys.exit(f"Gave up waiting for {what}.")


wait_for("the server and a worker", lambda: json.loads(fetch("/healthz"))["status"] == "ok")
login_page = fetch("/login/").decode()
assets = re.findall(r'"(/static/[^"]+)"', login_page)
assert any(asset.endswith(".css") for asset in assets) and all(map(fetch, assets))

form = {"csrfmiddlewaretoken": re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', login_page)[0]}
fetch("/login/", urlencode(form | {"username": manager["username"], "password": manager["password"]}).encode())
assert "Πρωινό" in fetch(f"/h/{manager['hotel']}/today/", headers={"Accept-Language": "el"}).decode()

run = api("runs/", {"targets": api("targets/")["results"][0]["id"], "start_date": "2030-05-06", "seconds": 5})
menu = wait_for("a menu", lambda: api(f"runs/{run['id']}/")["menu"])
assert api(f"menus/{menu}/")["valid"]
print("The installed product serves its pages and planned a valid menu.")
