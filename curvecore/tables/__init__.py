"""Tables of numbers as people and instruments save them; docs/tables.md gives the rules.

Read `reader` first. It takes a file through five stages, each a folder:

1. `text`: bytes to lines of text.
2. `lines`: lines to entries, and what each entry holds.
3. `finding`: the tables among the lines, and the choice of one.
4. `choosing`: the columns of that table, and their values as points.
5. `doubts`: what was skipped, and signs that the reading is wrong.

`series` takes the place of the fourth when all the series of a table are wanted.
`results`, `notes` and `names` serve all of them.
"""
