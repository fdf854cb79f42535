"""The one table of commands behind menus, shortcuts, the toolbar and the command list."""
