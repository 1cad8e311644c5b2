"""From an invertible binary matrix to CX gates.

A matrix is a ``uint8`` array that maps the column ``x`` to ``matrix @ x``. A circuit is an
``int64`` array with one row ``(control, target)`` for each gate, in the order of time.
"""
