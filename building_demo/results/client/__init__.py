"""The report's first page, in words for a client who is no engineer.

sheet        all that the page says
outlook      the run's sums for a year, with their ranges
answer       the SPF, the headline figures, and heating and hot water apart
bill         the running cost, and whether the plant pays
prices       the tariff, and which prices are only our examples
fit          whether the machine suits the house
assumptions  what the answer rests on
care         each of the result's cautions, reworded
"""
