import pytest

from exactstoch import load


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("programs")


@pytest.fixture(scope="session")
def read(folder):
    """The program in a file's text, in which a slash between spaces ends a line, and the notices."""

    def reader(text, suffix, **options):
        path, notices = folder / f"program{suffix}", []
        path.write_bytes(text.replace(" / ", "\n").encode() if isinstance(text, str) else text)
        return load(path, notify=notices.append, **options), "\n".join(notices)

    return reader
