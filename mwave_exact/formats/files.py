"""Reading and writing files, with plain errors and nothing left half-written."""

from __future__ import annotations

import contextlib
import os
import re
import stat
import sys
from typing import TypeAlias

from mwave_exact.errors import InputError, LimitError, quoted

PathLike: TypeAlias = "str | os.PathLike[str]"
_LONGEST_SHOWN_PATH = 200
_MEGABYTE = 10**6
STANDARD_STREAM = "-"
_STANDARD_OUTPUT, _STANDARD_ERROR = 1, 2
# Where Unix systems list the open descriptors of a process.
_DESCRIPTOR_PATH = re.compile(
    r"(?:/dev|/proc/(?P<process>[0-9]+)(?:/task/[0-9]+)?)/fd/([0-9]{1,9})"
)
_MOST_LINKS_FOLLOWED = 40
_ANY_WRITE_PERMISSION = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def shown_path(path: object) -> str:
    """The path as it may stand in a message."""
    return quoted(path, _LONGEST_SHOWN_PATH)


def path_text(path: object) -> str:
    """The path as text, with ~ expanded. What cannot name a file is refused."""
    text = os.fspath(path) if isinstance(path, (str, os.PathLike)) else None
    if not isinstance(text, str) or not text or "\0" in text:
        raise InputError(f"a path must be text or a Path, got {quoted(path)}; name a file")
    return os.path.expanduser(text)


def extension(name: str) -> str:
    """In lower case and without its dot; empty if the file's name has none."""
    return os.path.splitext(name)[1].removeprefix(".").lower()


def _open_descriptor(name: str) -> int | None:
    """The descriptor of this process that the path leads to, as /dev/stdout does, if any.

    Such a stream may be a file that the shell appends to, so it is written and never replaced.
    """
    if name == STANDARD_STREAM:
        return _STANDARD_OUTPUT
    step = name
    for _ in range(_MOST_LINKS_FOLLOWED):
        folder, last_part = os.path.split(step)
        step = os.path.join(os.path.realpath(folder), last_part)
        found = _DESCRIPTOR_PATH.fullmatch(step)
        if found and found["process"] in (None, str(os.getpid())):
            return int(found[2])
        if not os.path.islink(step):
            break
        step = os.path.join(os.path.dirname(step), os.readlink(step))
    for descriptor in (_STANDARD_OUTPUT, _STANDARD_ERROR):
        with contextlib.suppress(OSError):
            if os.path.isfile(name) and os.path.samestat(os.stat(name), os.fstat(descriptor)):
                return descriptor
    return None


def _obstacle(name: str) -> str | None:
    """Why the path cannot be written, with the remedy, or None if it can."""
    if os.path.isdir(name) or name.endswith(os.sep):
        return "it is a folder; name a file in it"
    if os.path.exists(name):
        # The superuser may write anything, but a file marked read-only is meant to last.
        is_marked = not os.stat(name).st_mode & _ANY_WRITE_PERMISSION
        if is_marked or not os.access(name, os.W_OK):
            return "it is read-only; make it writable, or choose another path"
        return None
    folder = os.path.dirname(os.path.realpath(name))
    if not os.path.isdir(folder):
        return "its folder is missing; create it"
    if not os.access(folder, os.W_OK | os.X_OK):
        return "its folder is read-only; choose another folder"
    return None


def check_writable(path: PathLike) -> None:
    """Refuse now what would fail after the work is done."""
    name = path_text(path)
    if _open_descriptor(name) is None and (obstacle := _obstacle(name)):
        raise InputError(f"cannot write {shown_path(name)}: {obstacle}")


def write(path: PathLike, data: bytes) -> None:
    """A file gets all of the data or stays as it was. A stream, such as '-', is written on."""
    check_writable(path)
    name = path_text(path)
    descriptor = _open_descriptor(name)
    try:
        if descriptor is not None:
            _write_to_stream(descriptor, data)
        elif not os.path.exists(name):
            _replace(os.path.realpath(name), data)
        elif os.path.isfile(name):
            _update(os.path.realpath(name), data)
        else:  # A device or a pipe.
            with open(name, "wb") as stream:
                stream.write(data)
    except OSError as error:
        raise InputError(
            f"cannot write {shown_path(name)}: {error.strerror}; choose another path"
        ) from None


def _write_to_stream(descriptor: int, data: bytes) -> None:
    for buffered in (sys.stdout, sys.stderr):  # What was printed before comes before.
        if buffered is not None:
            buffered.flush()
    with open(descriptor, "wb", closefd=False) as stream:
        stream.write(data)


def _update(target: str, data: bytes) -> None:
    """Give a file new content, and keep its owner, its permissions and its other names."""
    has_other_names = os.stat(target).st_nlink > 1
    is_mount_point = os.stat(target).st_dev != os.stat(os.path.dirname(target)).st_dev
    if not has_other_names and not is_mount_point:
        # The folder may be read-only, or the owner one that this user cannot give to a draft.
        with contextlib.suppress(PermissionError):
            _replace(target, data)
            return
    _overwrite(target, data)


def _replace(target: str, data: bytes) -> None:
    """Write a draft beside the target and rename it, so that even a crash leaves a whole file."""
    draft = os.path.join(os.path.dirname(target), f".mwave-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            if os.path.exists(target):
                _copy_access(target, draft)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(draft)
        raise


def _copy_access(original: str, draft: str) -> None:
    """Give the draft the original's owner, group, permissions and access lists."""
    from shutil import copystat

    old, new = os.stat(original), os.stat(draft)
    if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
        os.chown(draft, old.st_uid, old.st_gid)
    copystat(original, draft)


def _overwrite(target: str, data: bytes) -> None:
    """Write into the file itself. If that fails, as on a full disk, put the old bytes back."""
    old_size = os.path.getsize(target)
    with open(target, "r+b") as stream:
        covered = stream.read(len(data))
    try:
        _write_from_start(target, data, len(data))
    except OSError:
        _write_from_start(target, covered, old_size)
        raise


def _write_from_start(target: str, data: bytes, final_size: int) -> None:
    with open(target, "r+b") as stream:
        stream.write(data)
        stream.truncate(final_size)


def read(path: PathLike, most: int) -> bytes:
    """The bytes of a file of at most that size. The path '-' is standard input."""
    name = path_text(path)
    try:
        if name == STANDARD_STREAM:
            if sys.stdin is None:
                raise InputError("standard input is closed; give the file by its path")
            data = sys.stdin.buffer.read(most + 1)
        else:
            with open(name, "rb") as stream:
                data = stream.read(most + 1)
    except OSError as error:
        raise InputError(
            f"cannot read {shown_path(name)}: {error.strerror}; check the path"
        ) from None
    if len(data) > most:
        raise LimitError(
            f"this kind of file is limited to {most // _MEGABYTE} MB, and {shown_path(name)} is "
            "larger; give a smaller one"
        )
    return data
