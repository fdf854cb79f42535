"""The Batten window and command line. Not a public interface.

Read `session` first: it holds the document, and every edit goes through it. `window` wires the
folders to it, and `cli` starts either the window or a command.
"""
