"""The one table of commands behind menus, shortcuts, the toolbar and the command list.

Read `command` for what a row is and `context` for what it may use. The rows are in `menus`, and
`actions` makes Qt's menus of them. Most other modules hold the functions that the rows call.
"""
