"""The station: links, one writer, SQLite, the page and the simulated rig.

Its interfaces are its commands, the wire protocol and `/healthz`. Its Python modules may change.
"""
