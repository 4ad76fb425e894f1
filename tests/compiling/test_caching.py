"""The cache on disk, with a small function in place of the solver."""

import errno
import os
import random
import signal

import numba
import pytest

from softground.compiling import caching


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    caching._warn_of_no_cache.cache_clear()


def at_once(cache):
    return numba.njit("f8(f8)", cache=cache)


def is_loaded(compiler=at_once):
    """Whether the function comes from the cache, as it would in a new process. It must work either way."""

    def triple(x):
        return 3.0 * x

    compiled = caching.cached(compiler, triple, "triple", [])
    assert compiled(2.0) == 6.0
    return bool(compiled.stats.cache_hits)


def zero_the_machine_code(content):
    """The file can still be unpickled, so only a checksum shows this."""
    start = len(content) // 8
    return content[:start] + bytes(500) + content[start + 500 :]


DAMAGE = {
    "empty": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "garbage": lambda content: random.Random(1).randbytes(len(content)),
    "zeroed": zero_the_machine_code,
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
@pytest.mark.parametrize("suffix", ["nbi", "nbc", "sha256"])
def test_a_damaged_file_is_made_again(suffix, damage, tmp_path):
    assert [is_loaded(), is_loaded()] == [False, True]
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [is_loaded(), is_loaded()] == [False, True]


@pytest.mark.parametrize("suffix", ["nbi", "nbc", "sha256"])
def test_a_file_that_cannot_be_read_or_removed_is_done_without(suffix, tmp_path, caplog):
    is_loaded()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.unlink()
    file.mkdir()
    assert not is_loaded()
    assert "NUMBA_CACHE_DIR" in caplog.text


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_full_disk_is_done_without_until_it_has_space(suffix, monkeypatch, caplog):
    def replace(source, target, replace=os.replace):
        if str(target).endswith(suffix):
            raise OSError(errno.ENOSPC, "No space left on device")
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace)
        assert [is_loaded(), is_loaded()] == [False, False]
    assert caplog.text.count("NUMBA_CACHE_DIR") == 1
    assert [is_loaded(), is_loaded()] == [False, True]


def test_so_is_having_no_folder_to_write_in(monkeypatch, caplog):
    def refuse(*arguments, **named):
        raise NotADirectoryError

    monkeypatch.setattr(os, "makedirs", refuse)
    assert not is_loaded()
    assert "NUMBA_CACHE_DIR" in caplog.text


def test_a_signal_handler_waits_until_the_function_is_compiled():
    order = []

    def handler(number, frame):
        order.append(f"the handler finds it in the cache: {is_loaded()}")

    def interrupted(cache):
        signal.raise_signal(signal.SIGTERM)
        order.append("compiling")
        return at_once(cache)

    before = signal.signal(signal.SIGTERM, handler)
    try:
        is_loaded(interrupted)
    finally:
        assert signal.signal(signal.SIGTERM, before) is handler
    assert order == ["compiling", "the handler finds it in the cache: True"]
