"""Wearout's public Python API. Everything that `__all__` does not list is private and may change."""

from pathlib import Path

__version__ = "1.0.0"

_PACKAGE = Path(__file__).resolve().parent
# In a checkout, core/, ui/, pages/ and data/ lie beside this folder; in a wheel they lie inside it.
ROOT: Path = _PACKAGE if (_PACKAGE / "app.py").exists() else _PACKAGE.parent
if ROOT != _PACKAGE:
    __path__.insert(0, str(ROOT))

from wearout.core.base.errors import InputError  # noqa: E402
from wearout.core.solving import fit, load_study, solve  # noqa: E402

__all__ = ["InputError", "__version__", "fit", "load_study", "solve"]
