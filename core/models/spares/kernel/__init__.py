"""The compiled simulation. Importing its modules imports numba, so only a simulation does."""
