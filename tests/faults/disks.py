"""Disks that can be filled."""

import errno
import os
import resource
import subprocess
from contextlib import contextmanager


def _succeeds(*command):
    try:
        return subprocess.run(list(map(str, command)), capture_output=True).returncode == 0
    except FileNotFoundError:
        return False


class Disk:
    """A folder, which is a file system of its own where this user may mount one."""

    def __init__(self, folder):
        self.folder = folder

    def __enter__(self):
        self.folder.mkdir(parents=True)
        self.is_real = _succeeds("mount", "-t", "tmpfs", "-o", "size=4g", "tmpfs", self.folder)
        return self

    def __exit__(self, *_):
        if self.is_real:
            subprocess.run(["umount", "--lazy", self.folder], check=True)

    def full(self, pid=None):
        """Without a file system to fill, the process `pid` is forbidden to write to any file."""
        return self._filled() if self.is_real else _forbidden_to_write(pid)

    @contextmanager
    def _filled(self):
        filler, usage = self.folder / "filler", os.statvfs(self.folder)
        self._resize((usage.f_blocks - usage.f_bfree) * usage.f_frsize + 16_000_000)
        try:
            with filler.open("wb", buffering=0) as file:
                while True:
                    file.write(bytes(4096))
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise
        try:
            yield
        finally:
            self._resize("4g")
            filler.unlink()

    def _resize(self, size):
        subprocess.run(["mount", "-o", f"remount,size={size}", self.folder], check=True)


@contextmanager
def _forbidden_to_write(pid):
    limits = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (0, limits[1]))
    try:
        yield
    finally:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, limits)
