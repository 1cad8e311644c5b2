"""Reads a Python function as a netlist, by running its bytecode on symbolic integers.

Bytecode is there even where source text is not: in the REPL, under ``python -c``, after ``eval``.
"""
