"""``python -m qiskit_revopt.cli``, for where the ``revopt`` script is not on the path."""

from .main import main

if __name__ == "__main__":
    raise SystemExit(main())
