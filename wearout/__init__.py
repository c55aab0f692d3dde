"""Wearout's public Python API. Everything that `__all__` does not list is private and may change."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

__version__ = "1.1.0"

_PACKAGE = Path(__file__).resolve().parent
# In a checkout, core/, ui/, pages/ and data/ lie beside this folder; in a wheel they lie inside it.
ROOT: Path = _PACKAGE if (_PACKAGE / "app.py").exists() else _PACKAGE.parent
if ROOT != _PACKAGE:
    __path__.insert(0, str(ROOT))

from wearout.core.base.errors import InputError  # noqa: E402
from wearout.core.solving import fit, load_study, solve  # noqa: E402

if TYPE_CHECKING:
    from wearout.core.life.arrays import fit_lives
    from wearout.core.models.part_replacement.direct import best_age

__all__ = ["InputError", "__version__", "best_age", "fit", "fit_lives", "load_study", "solve"]
# Imported on first use, so that `import wearout` does not wait for SciPy and pandas.
_LATER = {"fit_lives": "life.arrays", "best_age": "models.part_replacement.direct"}


def __getattr__(name: str) -> Any:
    if name not in _LATER:
        raise AttributeError(f"module 'wearout' has no attribute {name!r}")
    return globals().setdefault(name, getattr(import_module(f"wearout.core.{_LATER[name]}"), name))
