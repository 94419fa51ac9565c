"""Files that are packed with gzip, bzip2, xz or zip."""

import io
import re
from importlib import import_module
from typing import IO

from exactstoch.errors import ExactstochError, InputError, quoted
from exactstoch.limits import MAX_FILE_BYTES

ZIP_SIGNATURE = b"PK\x03\x04"
_STREAMS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\x00"}
_MOST_LAYERS = 4


def unpacked(data: bytes, name: str, member: str | None = None) -> tuple[bytes, str, bool]:
    """The content and name of the file inside, and whether `member` chose it.

    A plain file or a workbook is its own content. The packing is known by the first bytes, so a name may
    lack its suffix or have one too many. `member` chooses among the files of a zip archive.
    """
    chosen = False
    for _ in range(_MOST_LAYERS):
        name = re.sub(r"\.(gz|bz2|xz)$", "", name, flags=re.IGNORECASE)
        module = next((module for module, start in _STREAMS.items() if re.match(start, data)), None)
        try:
            if module is not None:
                data = _read(import_module(module).open(io.BytesIO(data)))
            elif data.startswith(ZIP_SIGNATURE) and (inside := _zip_member(data, member)):
                data, name = inside
                chosen = chosen or name == member
            else:
                return data, name, chosen
        except (ExactstochError, MemoryError):
            raise
        except Exception as error:  # Each decompressor has errors of its own.
            what = f"{module} file" if module else "zip file or .xlsx workbook"
            raise InputError(f"is not a readable {what} ({quoted(str(error), 80)}); save it again") from None
    raise InputError("is packed several times over; unpack it")


def _zip_member(data: bytes, member: str | None) -> tuple[bytes, str] | None:
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "[Content_Types].xml" in names:
            return None
        if "mimetype" in names:
            raise InputError("is an OpenDocument file; save it as .xlsx or CSV")
        # macOS adds a hidden companion to each file.
        names = [name for name in names if not re.search(r"(^|/)(\.[^/]*|__MACOSX/.*)$|/$", name)]
        if not names:
            raise InputError("is a zip file with nothing in it; give a table or a JSON instance")
        if len(names) > 1 and member not in names:
            raise InputError(
                f"holds {len(names)} files; give --sheet one of {', '.join(map(quoted, names[:20]))}"
            )
        chosen = member if member in names else names[0]
        return _read(archive.open(chosen)), chosen


def _read(stream: IO[bytes]) -> bytes:
    content = io.BytesIO()
    with stream:
        while piece := stream.read(2**20):
            content.write(piece)
            if content.tell() > MAX_FILE_BYTES:
                raise InputError(
                    f"unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MiB; give a smaller file"
                )
    return content.getvalue()
