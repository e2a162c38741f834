"""Reading and writing files.

- TOML: `documents` reads a file and applies settings to it, `validation` turns the result into a
  checked record, and `templates` writes a record out again.
- Tables: `archives`, `workbooks` and `chunks` open a file and split it into rows, among which
  `sheets` finds the header. `headings` says what a heading names, and `table_options` what the user
  has said about it. `cells` turns texts into SI values, with the decimal marks that `separators`
  finds. `tables` joins these steps, and for a long log takes the short cut of `plain_csv`.
- Times: `time_columns` finds a table's times, and `clock` reads them as instants, with the help of
  `stamps`, `dates` and `zones`.
- Files in general: `files` reads and writes one, and `file_sets` writes several together.
- `cache` keeps work that is slow to repeat, `remembering` keeps a function's results there, and
  `waiting` tells a listener while such work is being done.
- `termination` lets a process that is told to end remove its temporary files first.
"""
