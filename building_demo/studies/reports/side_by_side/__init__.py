"""The report that sets a few options side by side. Its first sheet is for a client.

page         all that it says
answer       which option is cheapest to run, by how much, and whether it pays
differences  what the options share, and what sets each apart
care         what to be careful about for each
tables       the figures, for the client and for the engineer
"""
