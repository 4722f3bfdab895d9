"""The store, when its folder goes, its disk is full, or it is full itself."""

import errno
import os
import shutil
import stat
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from phylolayers import InputError
from phylolayers._system import limits
from phylolayers._web.application import create_app
from phylolayers._web.store import Store

FILE = bytes(100_000)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("PHYLOLAYERS_STORE", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def wait(monkeypatch):
    """Move the clock on."""

    def wait(seconds):
        before = time.time
        monkeypatch.setattr("time.time", lambda: before() + seconds)

    return wait


def fill_disk(monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr("os.mkdir", refuse)
    monkeypatch.setattr("tempfile.mkstemp", refuse)


def test_a_deleted_folder_comes_back_private_for_every_worker(home):
    one, other = Store(), Store()
    one.keep("before", FILE, "a.nwk")
    shutil.rmtree(home)
    assert other.get("before") is None
    assert "a.nwk: the server no longer has this file. Its store was cleared" in str(
        other.gone("before", "a.nwk")
    )
    one.renew("before")
    one.keep("after", FILE, "b.nwk")
    assert other.get("after") == FILE
    assert "was cleared" in str(other.gone("before", "a.nwk"))
    if os.name == "posix":
        assert {stat.S_IMODE(path.stat().st_mode) for path in (home, *home.rglob("*"))} == {0o700, 0o600}


def test_files_expire_after_their_last_use(home, wait):
    store = Store()
    for key in ("used", "unused"):
        store.keep(key, FILE, key)
    (home / "store" / "cache.db").write_bytes(FILE)
    (home / "store" / "not ours.txt").touch()
    wait(limits.STORE_SECONDS - 10)
    store.renew("used")
    wait(20)
    assert (store.get("used"), store.get("unused")) == (FILE, None)
    assert "7 days" in str(store.gone("unused", "a.nwk"))
    Store()  # which sweeps as it starts
    deadline = time.monotonic() + 30
    while len(list(home.rglob("*.*"))) > 2:
        assert time.monotonic() < deadline
        time.sleep(0.01)
    assert store.get("used") == FILE and (home / "store" / "not ours.txt").exists()


def test_a_full_store_evicts_only_what_is_not_in_use(home, wait, monkeypatch):
    monkeypatch.setattr(limits, "STORE_BYTES", 4 * len(FILE) + 50_000)
    store, other = Store(), Store()
    for key in "abcd":
        store.keep(key, FILE, key)
        wait(1)
    with pytest.raises(InputError, match=r"e\.nwk: .*store is at the limit.*in use"):
        other.keep("e", FILE, "e.nwk")
    wait(limits.IN_USE_SECONDS)
    store.renew("a")
    store.put("sign of life", b"here", 10)
    with pytest.raises(InputError, match="limit"):
        other.keep("huge", 4 * FILE, "huge.nwk")
    assert all(store.get(key) for key in "abcd"), "nothing goes for a file that is refused anyway"
    other.keep("e", FILE, "e.nwk")
    assert [key for key in "abcde" if not store.get(key)] == ["b"]
    assert store.get("sign of life")
    assert "store was full" in str(store.gone("b", "b.nwk"))
    for number in range(9):
        store.put(f"result {number}", FILE)
    assert store.get("a") and store.get("e") and store.get("result 8")
    assert sum(path.stat().st_size for path in home.glob("store/*")) <= limits.STORE_BYTES


def test_a_full_disk_refuses_uploads_and_nothing_else(monkeypatch, caplog):
    with monkeypatch.context() as full:
        fill_disk(full)
        store = Store()
        assert "No space left" in caplog.text
        with pytest.raises(InputError, match=r"a\.nwk: .* disk is full"):
            store.keep("a", FILE, "a.nwk")
        assert store.claim("alive", 10, b"one") and not store.claim("alive", 10, b"two")
        store.put("progress", b"first")
        assert (store.get("alive"), store.get("progress")) == (b"one", b"first")
    Store().put("progress", b"second")
    assert store.get("progress") == b"second"


def test_the_page_starts_on_a_full_disk(monkeypatch):
    fill_disk(monkeypatch)
    client = create_app().server.test_client()
    assert client.get("/").status_code == 200


def test_one_of_many_workers_gets_a_claim(wait):
    stores = [Store() for _ in range(8)]
    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(lambda store: store.claim("key", 10), stores)) == 1
    wait(11)
    assert stores[0].claim("key", 10)


def test_files_in_use_are_renewed_on_disk_only_now_and_then(monkeypatch, wait):
    store, renewed = Store(), []
    monkeypatch.setattr("os.utime", lambda path, _: renewed.append(path))
    for key in 50 * ["a", "b"]:
        store.renew(key)
    assert len(renewed) == 2
    wait(limits.IN_USE_SECONDS / 10)
    store.renew("a")
    assert len(renewed) == 3
