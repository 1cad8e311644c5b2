"""The search on Toffoli gates, before any lowering."""
