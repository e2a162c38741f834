"""The benchmarks behind docs/performance.md. Start them with `make bench`.

A time alone says little about another computer. So each benchmark also times something to compare
with, in the same run, and its target is the ratio of the two.

Each module that `__main__` lists has a function `measure`. It yields a `Comparison` or the like for
each row of the table, and a text for each note below it. `references/` holds the programs that are
compared with, which run in processes of their own. `release` runs the last release in the same way.
"""
