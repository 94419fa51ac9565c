import pytest

from exactstoch import load


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Load the text or bytes of a file, collecting its notices."""
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def reader(content, notices=None, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(
            path, notify=([] if notices is None else notices).append, **{"problem": "prophets", **options}
        )

    return reader


@pytest.fixture(scope="session")
def means(read):
    """Each variable's mean as text, and the notices but for the closing description. A slash ends a line."""

    def reader(content, **options):
        notices = []
        problem = read(
            content.replace(" / ", "\n") if isinstance(content, str) else content, notices, **options
        )
        found = " ".join(f"{variable.name}={variable.mean}" for variable in problem.variables)
        return found, "\n".join(notices[:-1])

    return reader
