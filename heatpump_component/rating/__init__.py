"""What a given machine achieves: rating points, limits, refrigerant states and EN 14825.

points, results     points as users give them, and the machine's results there
limits              the limit that a point meets, in words
states, diagrams    the refrigerant around the circuit, and its pictures
en14825             the bin method, with its `climates` and its two kinds of `sinks`
bench_rating        the points that a machine would declare, measured on the `bench`
seasons             SCOP and SEER in the cases that a user selects
declared            the points that a table declares, in one of the `declared_layouts`
certificates        all that one model declares, picked from a file by `certificate_search`
"""
