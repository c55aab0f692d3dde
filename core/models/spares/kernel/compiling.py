"""How the kernel's functions are compiled.

They allocate nothing, so reference counting is off: it would cost more than the simulation itself.
"""

from numba import njit

OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
inlined = njit(**OPTIONS, no_cpython_wrapper=True, forceinline=True)
called = njit(**OPTIONS, no_cpython_wrapper=True)
# For a long function with one caller: it is compiled only as part of that caller, which saves seconds.
pasted = njit(**OPTIONS, inline="always")
