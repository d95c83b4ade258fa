"""Packages of conda-forge, each fetched by its name and taken only with its pinned checksum."""

import hashlib
import json
import urllib.request
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from bundle import BuildError, Files

_SECONDS = 120
_ATTEMPTS = 3


@dataclass(frozen=True)
class Package:
    members: Files

    @property
    def index(self) -> dict[str, str]:
        """Its name, version and license."""
        return dict(json.loads(self.members["info/index.json"]))

    def under(self, folder: str) -> Files:
        return {
            name.removeprefix(f"{folder}/"): data
            for name, data in self.members.items()
            if name.startswith(f"{folder}/")
        }


def fetch_package(file: str, sha256: str) -> Package:
    from rattler.package_streaming import extract

    archive = _download(file)
    if (found := hashlib.sha256(archive).hexdigest()) != sha256:
        raise BuildError(f"{file} has the SHA-256 {found}, not the pinned {sha256}.")
    with TemporaryDirectory() as folder:
        stored, root = Path(folder, PurePosixPath(file).name), Path(folder, "contents")
        stored.write_bytes(archive)
        extract(stored, root)
        return Package(
            {path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob("*") if path.is_file()}
        )


def _download(file: str) -> bytes:
    from rattler import Channel

    for _ in range(_ATTEMPTS):
        try:
            with urllib.request.urlopen(Channel("conda-forge").base_url + file, timeout=_SECONDS) as response:
                return bytes(response.read())
        except (OSError, HTTPException) as error:
            reason = error
    raise BuildError(
        f"conda-forge did not give {file} ({reason}). Without it, give python.org's archive with --python-archive."
    )
