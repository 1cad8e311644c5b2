"""The replay behind ``verify=True``: it proves a chain of circuits equal, link by link.

Nothing here uses the optimiser's rewriting or its reading of gates, and no waypoint is trusted.
"""
