"""The project's copies of downloads. A copy changes only when every page has come and is sound."""

import hashlib
import logging
import shutil
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock
from pydantic import BaseModel

from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.project.addresses import without_login
from lifeyears.providers.network import new_client
from lifeyears.providers.resources import Resource
from lifeyears.providers.transfer import transfer

# A notebook that turns logging on would otherwise print each address, password and all.
logging.getLogger("httpx").setLevel(logging.WARNING)


@dataclass(frozen=True)
class Download:
    address: str
    """Without its secrets."""
    file: Path
    sha256: str
    retrieved_at: datetime
    """When these bytes first came, in UTC."""


class _Page(BaseModel):
    sha256: str
    conditions: dict[str, str]


class _Index(BaseModel):
    """The record of a copy. It is replaced last, in one rename."""

    sha256: str
    retrieved_at: datetime
    pages: dict[str, _Page]


def download(resource: Resource, downloads: Path, notes: Notes) -> Download | None:
    """The publisher's current data, else the last copy. None for what a run can do without."""
    folder = downloads / _key(resource.address)
    folder.mkdir(parents=True, exist_ok=True)
    failure = ""
    with FileLock(folder.with_suffix(".lock")):
        copy = _Copy(folder, resource)
        try:
            copy.refresh()
        except InputError as error:
            # Not raised here: the run history keeps an error's causes, which quote the address.
            failure = f"{resource.shown} could not be downloaded: {resource.base.hide(str(error))}"
        finally:
            copy.tidy()
    if index := copy.index:
        if failure:
            used = f"The cached copy of {index.retrieved_at:%Y-%m-%d} was used."
            notes.warn("download_failed", f"{failure} {used}")
        return Download(resource.shown, copy.file(index.sha256), index.sha256, index.retrieved_at)
    if resource.is_needed:
        raise InputError(
            f"{failure} There is no cached copy. Try again later, point `url` at a mirror, or "
            "save the file yourself and give its `path`."
        )
    notes.warn("download_failed", f"{failure} Places have no region or income group.")
    return None


class _Copy:
    """One resource's folder. Each file is in a subfolder named for its checksum."""

    def __init__(self, folder: Path, resource: Resource) -> None:
        self.folder, self.resource = folder, resource
        self.index = self._intact_index()

    def file(self, sha256: str) -> Path:
        return self.folder / sha256[:16] / self.resource.name

    def refresh(self) -> None:
        known = self.index.pages if self.index else {}
        pages: dict[str, _Page] = {}
        arriving = self.folder / "arriving"

        def get(address: str) -> Path:
            key = _key(address)
            before = known[key].conditions if key in known else {}
            conditions = transfer(client, address, arriving, before, self.resource.name)
            if conditions is None:
                pages[key] = known[key]
            else:
                self._hide_own_address(arriving)
                pages[key] = _Page(sha256=self._keep(arriving), conditions=conditions)
            return self.file(pages[key].sha256)

        with new_client() as client:
            whole = self.resource.gather(get, self.resource.address)
        if isinstance(whole, bytes):
            arriving.write_bytes(whole)
            sha256 = self._keep(arriving)
        else:
            sha256 = next(page.sha256 for page in pages.values() if self.file(page.sha256) == whole)
        retrieved_at = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
        if self.index and self.index.sha256 == sha256:
            retrieved_at = self.index.retrieved_at
        index = _Index(sha256=sha256, retrieved_at=retrieved_at, pages=pages)
        arriving.write_text(index.model_dump_json())
        arriving.replace(self.folder / "index.json")
        self.index = index

    def tidy(self) -> None:
        """Delete all that the index does not name: earlier copies, errors and broken transfers."""
        kept = [self.file(each).parent for each in _checksums(self.index)] if self.index else []
        (self.folder / "arriving").unlink(missing_ok=True)
        for entry in self.folder.iterdir():
            if entry.is_dir() and entry not in kept:
                shutil.rmtree(entry)

    def _hide_own_address(self, page: Path) -> None:
        """WHO's replies quote the address at which they were asked for."""
        base = self.resource.base
        if base.secrets and self.resource.name.endswith(".json"):
            content = page.read_bytes()
            for spelling in (base, without_login(base)):
                content = content.replace(spelling.encode(), base.shown.encode())
            page.write_bytes(content)

    def _keep(self, arrived: Path) -> str:
        sha256 = _checksum(arrived)
        self.file(sha256).parent.mkdir(exist_ok=True)
        arrived.replace(self.file(sha256))
        return sha256

    def _intact_index(self) -> _Index | None:
        try:
            index = _Index.model_validate_json((self.folder / "index.json").read_bytes())
            is_intact = all(_checksum(self.file(each)) == each for each in _checksums(index))
        except (OSError, ValueError):
            return None
        return index if is_intact else None


def _checksums(index: _Index) -> set[str]:
    return {index.sha256, *(page.sha256 for page in index.pages.values())}


def _checksum(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _key(address: str) -> str:
    return hashlib.sha256(address.encode()).hexdigest()[:16]
