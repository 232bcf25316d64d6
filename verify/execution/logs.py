"""What a candidate prints. There may be no end to it, so only a bounded part is kept or passed on."""

import os
import time
from contextlib import suppress

_CHUNK = 1 << 20  # no pipe holds more
_END_BYTES = 3900  # two of these and a note fit in a crash's message
_RELAYED_BYTES = 16 << 20


def read_available(pipe: int) -> bytes:
    """All that a non-blocking pipe holds."""
    try:
        return os.read(pipe, _CHUNK)
    except BlockingIOError:
        return b""


class Excerpt:
    """The first and the last bytes of a stream, and the number of those between them."""

    def __init__(self, first: int = _END_BYTES, last: int = _END_BYTES) -> None:
        self._first, self._last = first, last
        self.head, self.tail = bytearray(), bytearray()
        self.left_out = 0

    def add(self, chunk: bytes) -> None:
        room = self._first - len(self.head)
        self.head += chunk[:room]
        self.tail += chunk[room:]
        excess = max(len(self.tail) - self._last, 0)
        del self.tail[:excess]
        self.left_out += excess

    def __bytes__(self) -> bytes:
        note = f"\n[… {self.left_out:,} bytes left out …]\n" if self.left_out else ""
        return b"".join([self.head, note.encode(), self.tail])


class Relay:
    """A pipe for a function's output, the first 16 MiB of which go on to our standard error.

    The function does not write there itself, since it would then crash or hang when our reader leaves or pauses.
    """

    def __init__(self) -> None:
        self.reading, self.writing = os.pipe()
        os.set_blocking(self.reading, False)
        self.seconds_writing = 0.0
        self._room = _RELAYED_BYTES
        self._withheld = Excerpt(first=0)

    def pass_on(self) -> None:
        """Empty the pipe."""
        chunk = read_available(self.reading)
        shown, rest = chunk[: self._room], chunk[self._room :]
        self._room -= len(shown)
        self._withheld.add(rest)
        if not shown:
            return
        if not self._room:
            note = f"the function has printed {_RELAYED_BYTES >> 20} MiB. From here on, only its last lines are shown"
            shown += f"\nnote: {note}\n".encode()
        started = time.monotonic()
        _show(shown)
        self.seconds_writing += time.monotonic() - started

    def flush(self) -> None:
        """Show the last words of a process that has ended."""
        self.pass_on()
        _show(bytes(self._withheld))
        self._withheld = Excerpt(first=0)

    def close(self) -> None:
        self.flush()
        os.close(self.reading)
        os.close(self.writing)


def _show(text: bytes) -> None:
    with suppress(OSError), open(2, "wb", closefd=False) as stderr:
        stderr.write(text)
