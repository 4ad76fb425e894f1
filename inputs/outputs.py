"""Writing a file so that nothing stored is lost."""

import errno
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import InputError
from .files import HDF5_SIGNATURE, PathLike

_FIXES = {
    errno.ENOSPC: "free some space, or choose another path",
    errno.EDQUOT: "free some space, or choose another path",
    errno.EFBIG: "choose a disk that takes larger files",
    errno.ENAMETOOLONG: "give it a shorter name",
    errno.EPIPE: "keep the program that reads it running",
    **dict.fromkeys(
        (errno.EACCES, errno.EPERM), "choose a folder that you may write to, and close the file if it is open"
    ),
}


@contextmanager
def _explained(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        fix = _FIXES.get(error.errno or 0, "choose another path")
        raise InputError(f"cannot be written ({reason}); {fix}", file=path) from None


def _status(path: PathLike) -> os.stat_result | None:
    try:
        return Path(path).stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except ValueError:
        raise InputError("is not a file name; choose another", file=repr(str(path))) from None


def _own_stream(status: os.stat_result) -> int | None:
    """The descriptor of standard output or standard error, if that is where the path leads."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


def is_stream(path: PathLike) -> bool:
    """Whether it is written through, and not replaced: a pipe, a device, or wherever this process prints."""
    with _explained(path):
        status = _status(path)
    return status is not None and (not stat.S_ISREG(status.st_mode) or _own_stream(status) is not None)


def check_place(path: PathLike) -> None:
    """Refuse a path at which no file can be written, with the reason."""
    with _explained(path):
        if (status := _status(path)) is not None:
            if stat.S_ISDIR(status.st_mode):
                raise InputError("is a folder; give a file name", file=path)
            if not status.st_mode & 0o222 or not os.access(path, os.W_OK):
                raise InputError("is read-only; make it writable, or choose another name", file=path)
        if is_stream(path):
            return
        if not (folder := Path(path).resolve().parent).is_dir():
            raise InputError(f"the folder '{folder}' does not exist; make it first", file=path)
        trial = _beside(path)
        trial.touch()
        trial.unlink()


def check_writable(path: PathLike) -> None:
    """Refuse, before the work is done, a path that cannot be written or that belongs to a sweep."""
    check_place(path)
    if is_stream(path):
        return
    if os.path.lexists(_lock_of(path)):
        with reserved(path):
            pass
    for own in (Path(path), partial_of(path)):
        if holds_unfinished_sweep(own):
            raise InputError("holds an unfinished sweep; finish it with --resume, or delete it", file=own)


def partial_of(path: PathLike) -> Path:
    """Where a sweep grows, if it is to replace a file."""
    target = Path(path).resolve() if Path(path).is_symlink() else Path(path)
    return target.with_name(f"{target.name}.partial")


def holds_unfinished_sweep(path: Path) -> bool:
    with suppress(OSError, LookupError, ValueError, TypeError, RuntimeError), path.open("rb") as stream:
        if stream.read(len(HDF5_SIGNATURE)) == HDF5_SIGNATURE:
            import h5py

            with h5py.File(stream, "r") as file:
                return "softground sweep" in str(file.attrs["format"]) and bool((file["checksum"][()] < 0).any())
    return False


def _beside(path: PathLike) -> Path:
    return Path(path).resolve().with_name(f".{os.urandom(6).hex()}.part")


def _lock_of(path: PathLike) -> Path:
    target = Path(path).resolve()
    return target.with_name(f".{target.name}.lock")


@contextmanager
def reserved(path: PathLike) -> Iterator[None]:
    """Keep other commands from writing to the path. The system ends the reservation if this process is killed."""
    from filelock import FileLock, Timeout

    lock = FileLock(_lock_of(path), timeout=0)
    with _explained(path):
        try:
            lock.acquire()
        except Timeout:
            problem = "is being written by a sweep that is still running; wait for that, or choose another name"
            raise InputError(problem, file=path) from None
    try:
        yield
    finally:
        with suppress(OSError):
            _lock_of(path).unlink()
        lock.release()


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A temporary path, whose content goes to `path` when the block ends well."""
    check_writable(path)
    with _written_through(path) if is_stream(path) else renamed_into_place(path, like=path) as temporary:
        yield temporary


@contextmanager
def renamed_into_place(path: PathLike, like: PathLike) -> Iterator[Path]:
    """As `replacing`, unchecked. The new file has the permissions and the owner of the file `like`, if there is one."""
    temporary = _beside(path)
    try:
        with _explained(path):
            temporary.touch()
            if status := _status(like):
                with suppress(OSError, AttributeError):  # Only some users and systems can keep the owner.
                    os.chown(temporary, -1, status.st_gid)
                    os.chown(temporary, status.st_uid, -1)
                with suppress(OSError):  # Some disks have no permissions.
                    temporary.chmod(stat.S_IMODE(status.st_mode))
            yield temporary
            with temporary.open("r+b") as file:
                os.fsync(file.fileno())
            temporary.replace(Path(path).resolve())
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def _written_through(path: PathLike) -> Iterator[Path]:
    with _explained(path), tempfile.TemporaryDirectory() as folder:
        yield (temporary := Path(folder, "output"))
        sys.stdout.flush()
        own = _own_stream(Path(path).stat())
        with temporary.open("rb") as source, os.fdopen(os.dup(own), "wb") if own else Path(path).open("wb") as stream:
            shutil.copyfileobj(source, stream)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="\n")


def write_csv_file(path: PathLike, table: str) -> None:
    write_text(path, table if table.isascii() else "\ufeff" + table)  # Excel needs the mark to read UTF-8
