"""numba's cache on disk, made harmless: one that is full, read-only or damaged costs only a compilation."""

import hashlib
import inspect
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache


class ForgivingCache(FunctionCache):  # type: ignore[misc]  # numba has no annotations
    def _index_key(self, sig: Any, codegen: Any) -> Any:
        """numba watches only the kernel's own file, but its helpers may be anywhere in that folder."""
        sources = [path.read_bytes() for path in sorted(Path(inspect.getfile(self._py_func)).parent.glob("*.py"))]
        digest = hashlib.sha256(b"".join(source for source in sources if b"helper" in source)).hexdigest()
        return super()._index_key(sig, codegen), digest

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise anything
            self._empty_index()  # so that the next save mends it
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:
            self._empty_index()  # it is written first, and may now name a file that holds older code

    def _empty_index(self) -> None:
        with suppress(OSError):
            self.flush()
