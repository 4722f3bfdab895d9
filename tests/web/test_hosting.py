"""Several visitors, several workers, and a server that goes away."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from playwright.sync_api import expect

import phylolayers
from phylolayers import InputError
from phylolayers._cli import main
from phylolayers._system import limits
from phylolayers._web.application import create_app
from phylolayers._web.state import State
from phylolayers._web.studies import Studies

from .site import ONE, TWO, serving

posix = pytest.mark.skipif(os.name != "posix", reason="needs gunicorn and file modes")
SERVE = [sys.executable, "-m", "phylolayers", "--no-browser", "--port"]
ALICE, BOB = "a" * 32, "b" * 32


def post(address, data, **headers):
    with build_opener(ProxyHandler({})).open(Request(address, data, headers), timeout=60) as response:
        return json.load(response)


def state(visitor, files):
    return {"visitor": visitor, "files": files, "tables": {}, "options": {}, "style": {}}


@pytest.fixture(scope="module")
def gunicorn():
    command = [
        sys.executable,
        "-m",
        "gunicorn",
        "app:server",
        "--workers=2",
        "--threads=8",
        "--bind=127.0.0.1:0",
    ]
    prefixed = {**os.environ, "DASH_URL_BASE_PATHNAME": "/lab/trees/"}
    with serving(command, env=prefixed, stderr=subprocess.STDOUT) as (process, address):
        workers = (int(line.split()[-1]) for line in process.stdout if "Booting worker" in line)
        yield f"{address}/lab/trees/", [next(workers), next(workers)]


@posix
def test_ten_visitors_at_once_each_get_their_own_picture(gunicorn):
    address = gunicorn[0]
    wiring = post(f"{address}_dash-dependencies", None)
    render = next(callback for callback in wiring if callback["output"].startswith("..shown.data"))
    outputs = [
        dict(zip(("id", "property"), out.split("."), strict=True))
        for out in render["output"][2:-2].split("...")
    ]

    def taxa_seen(number):
        visitor, text = f"{number:032x}", (ONE + TWO).replace("dog", f"dog{number}")
        file = post(f"{address}_upload", text.encode(), **{"X-Visitor": visitor, "X-File-Name": "same.nwk"})
        inputs = [{**render["inputs"][0], "value": state(visitor, [file])}, render["inputs"][1]]
        request = {"output": render["output"], "outputs": outputs, "inputs": inputs, "changedPropIds": []}
        request["state"] = render["state"]
        answer = post(
            f"{address}_dash-update-component",
            json.dumps(request).encode(),
            **{"Content-Type": "application/json"},
        )
        return answer["response"]["shown"]["data"]["picture"]["names"][0]["taxon"]

    with ThreadPoolExecutor(10) as pool:
        for number, rows in enumerate(pool.map(taxa_seen, range(10))):
            assert tuple(rows) == phylolayers.draw((ONE + TWO).replace("dog", f"dog{number}")).rows


@pytest.fixture
def proxy(gunicorn):
    """The address of a reverse proxy in front of gunicorn, which passes on nothing outside the prefix."""
    behind = urlsplit(gunicorn[0])

    class Forward(BaseHTTPRequestHandler):
        def do_GET(self):
            if not self.path.startswith(behind.path):
                return self.send_error(404)
            with closing(HTTPConnection(behind.netloc)) as onward:
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                onward.request(self.command, self.path, body, {**self.headers, "Host": behind.netloc})
                answer = onward.getresponse()
                self.send_response(answer.status)
                self.send_header("Content-Type", answer.getheader("Content-Type", ""))
                self.end_headers()
                return self.wfile.write(answer.read())

        do_HEAD = do_POST = do_GET

    with ThreadingHTTPServer(("127.0.0.1", 0), Forward) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}{behind.path}"
        server.shutdown()


@posix
def test_a_page_behind_a_proxy_carries_on_when_its_workers_are_killed(gunicorn, proxy, visit):
    workers = gunicorn[1]
    site = visit(proxy).load()
    a, b, c = site.order()
    for worker in workers:
        os.kill(worker, signal.SIGKILL)
    site.drag(a, onto=c)
    site.has_order([b, c, a])
    site.faults[:] = [
        fault for fault in site.faults if "net::" not in fault and "Callback failed" not in fault
    ]


def test_a_page_carries_on_after_a_restart(visit, tmp_path):
    (tmp_path / "given.nwk").write_text(ONE)
    with serving([*SERVE, "0", str(tmp_path / "given.nwk"), str(tmp_path / "given.nwk")]) as (_, address):
        site = visit(address)
        site.upload(two=TWO)
        site.says("3 trees")
    a, b, c = site.order()
    site.drag(a, onto=c)
    expect(site.page.locator("#offline")).to_be_visible()
    with serving([*SERVE, str(urlsplit(address).port)]):
        site.has_order([b, c, a])
        expect(site.page.locator("#offline")).to_be_hidden()
    site.faults[:] = [
        fault for fault in site.faults if "net::" not in fault and "Callback failed" not in fault
    ]


def test_the_page_still_knows_which_callback_a_request_of_dashs_is_for(own_site):
    site = own_site
    site.page.evaluate("""() => {
        const fetch = window.fetch;
        window.fetch = (...request) => {
            const answer = fetch(...request);
            window.known ||= phylolayers.isAsking("shown.data");
            return answer;
        };
    }""")
    site.load()
    assert site.page.evaluate("window.known"), (
        "Dash's requests have changed: mend callbackOf in connection.js"
    )
    site.page.wait_for_function("() => !phylolayers.isAsking('shown.data')")


def test_a_file_past_the_limit_is_refused_in_the_page(own_site):
    site = own_site
    site.page.evaluate(
        """(size) => {
        const file = Object.defineProperty(new File(["x"], "huge.nwk"), "size", { value: size });
        const drop = Object.assign(new Event("drop"), { dataTransfer: { types: ["Files"], files: [file] } });
        document.dispatchEvent(drop);
    }""",
        limits.FILE_BYTES + 1,
    )
    expect(site.page.locator("#errors")).to_contain_text("huge.nwk: the file is past the limit")


def test_a_visitor_cannot_open_anothers_file_or_any_path():
    studies = Studies()
    file = studies.uploads.add(ALICE, "trees", "secret.nwk", (ONE + TWO).encode())
    assert studies.shown(State.of(state(ALICE, [file]))).study.layout.optimal
    for stolen in (file, {**file, "id": __file__}):
        with pytest.raises(InputError, match="no longer has this file"):
            studies.shown(State.of(state(BOB, [stolen])))
    with pytest.raises(InputError):
        State.of(state("everyone", [file]))


def test_searches_take_turns_and_hold_up_no_picture():
    started, release = threading.Semaphore(0), threading.Event()
    studies = Studies()
    sent = State.of(state(ALICE, [studies.uploads.add(ALICE, "trees", "a.nwk", (ONE + TWO).encode())]))
    study = studies.shown(sent).study

    def held(_):
        started.release()
        release.wait()
        return study.layout

    keys = [f"turn {n}" for n in range(limits.SEARCHES_AT_ONCE + 1)]
    try:
        for key in keys:
            studies.searches.want(key, key, held, study.view.saved, 30)
        assert all(started.acquire(timeout=30) for _ in keys[1:])
        assert not started.acquire(timeout=0.5)
        assert studies.shown(replace(sent, options={"root_order": [2, 1]})).study.layout.numbers == (2, 1)
    finally:
        release.set()
    assert started.acquire(timeout=30)


def test_an_upload_needs_a_token_and_keeps_to_the_limit(monkeypatch):
    client = create_app().server.test_client()
    assert client.post("/_upload", data=ONE).status_code == 400
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert "limit" in client.post("/_upload", data=ONE, headers={"X-Visitor": ALICE}).json["error"]
    assert "default-src 'self'" in client.get("/").headers["Content-Security-Policy"]


def status(address, host, path="/"):
    with closing(HTTPConnection(urlsplit(address).netloc, timeout=60)) as connection:
        connection.request("GET", path, headers={"Host": host})
        return connection.getresponse().status


def test_on_loopback_only_this_machines_names_are_answered():
    with serving([*SERVE, "0"], env={**os.environ, "PHYLOLAYERS_HOSTS": ""}) as (_, address):
        port = urlsplit(address).port
        for own in ("127.0.0.1", "localhost", "LocalHost.", "[::1]", "a.localhost", socket.gethostname()):
            assert status(address, own) == status(address, f"{own}:{port}") == 200, own
        foreign = ("other.example", "localhost.example", "127.0.0.1.example", "xlocalhost", "192.0.2.1", "")
        for host in (*foreign, "localhost:1@other.example", "other.example,localhost"):
            for path in ("/", "/_dash-layout", "/_upload", "/assets/page.js"):
                assert status(address, f"{host}:{port}", path) == 400, host


@posix
def test_a_hosted_server_answers_any_name_as_it_is_set_up(gunicorn):
    assert status(gunicorn[0], "trees.example", "/lab/trees/") == 200


def test_a_hosted_server_can_be_given_its_names(monkeypatch):
    monkeypatch.setenv("PHYLOLAYERS_HOSTS", "https://Trees.example:8443/lab, .lab.example 2001:db8::1")
    client = create_app().server.test_client()
    known = ("trees.example", "lab.example:80", "a.lab.example", "[2001:db8::1]:80", "127.0.0.1:8050")
    for host in (*known, "a.trees.example", "xlab.example"):
        answer = client.get("/", headers={"Host": host})
        assert answer.status_code == (200 if host in known else 400), host
    assert "PHYLOLAYERS_HOSTS" in answer.text


def test_a_port_in_use_gets_a_plain_message(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["--no-browser", "--port", str(port)]) == 2
    assert capsys.readouterr().err == f"phylolayers: Port {port} is in use. Choose another with --port.\n"
