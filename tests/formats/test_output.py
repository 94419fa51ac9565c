import errno
import os
import tempfile
from pathlib import Path

import pytest

from exactstoch import InputError
from exactstoch.formats.output import make_directory, require_destinations, require_writable, write_atomically

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX owners and links")

NOBODY = 65534


@pytest.fixture(autouse=True)
def old(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("old").write_text("old text")
    return Path("old")


@pytest.fixture
def closed_folder(old, monkeypatch):
    """The current folder takes no new file, though `old` may be written. Root would be let through."""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:  # Only its owner can reach pytest's own.
        monkeypatch.chdir(folder)
        old.touch()
        old.chmod(0o666)
        Path().chmod(0o555)
        os.seteuid(os.getuid() or NOBODY)
        yield
        os.seteuid(os.getuid())
        Path().chmod(0o700)


@pytest.mark.parametrize("text", ["new", "a new and longer text"])
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_every_name_of_a_file_gets_the_new_content(old, link, text):
    link("old", "other")
    write_atomically("other", text)
    assert (old.read_text(), old.samefile("other"), sorted(os.listdir())) == (text, True, ["old", "other"])


def test_the_owner_and_the_permissions_stay(old):
    if os.geteuid() == 0:
        os.chown(old, NOBODY, NOBODY)
    old.chmod(0o640)
    before = old.stat()
    write_atomically(old, "new")
    after = old.stat()
    assert (after.st_uid, after.st_gid, after.st_mode) == (before.st_uid, before.st_gid, before.st_mode)
    assert old.read_text() == "new"


def test_a_full_disk_leaves_a_linked_file_as_it_was(old, monkeypatch):
    def full_disk(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    os.link(old, "other")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space"):
        write_atomically(old, "a new and longer text")
    assert old.read_text() == "old text"


def test_in_a_closed_folder_an_old_file_is_written_and_a_new_one_refused_beforehand(old, closed_folder):
    require_writable(old)
    write_atomically(old, "new")
    assert old.read_text() == "new"
    with pytest.raises(InputError, match="Permission denied"):
        require_writable("new")
    with pytest.raises(InputError, match="Permission denied"):
        make_directory(".")


@pytest.mark.parametrize("action", [require_writable, lambda path: write_atomically(path, "new")])
@pytest.mark.parametrize(
    "path",
    ["newdir/", "newdir/.", "old/", ".", "", "absent/new", "old/new", "n" * 300, "loop", "/dev/fd/987"],
)
def test_what_cannot_be_a_file_is_refused_and_nothing_is_made(old, action, path):
    os.symlink("loop", "loop")
    with pytest.raises(InputError):
        action(path)
    assert (sorted(os.listdir()), old.read_text()) == (["loop", "old"], "old text")


def test_an_open_descriptor_is_continued(old):
    with old.open("a") as log:
        require_writable(f"/dev/fd/{log.fileno()}")
        write_atomically(f"/dev/fd/{log.fileno()}", ", and more")
    assert old.read_text() == "old text, and more"


def test_a_destination_may_be_no_other_file_of_the_run(old):
    os.link(old, "other")
    for paths, sources in ((["other"], [old]), (["new", "./new"], [])):
        with pytest.raises(InputError, match="destroy another file"):
            require_destinations(paths, sources)
    require_destinations([os.devnull, os.devnull, None, "new"], [old, "-", None])
    assert sorted(os.listdir()) == ["old", "other"]
