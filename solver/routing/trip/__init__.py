"""The evaluator: how a van drives its trips, when each starts, where its break falls and what that costs.

    records     what goes in and comes out
    driving     one leg, and one trip from a given start
    shift       a van's trips in a row, with their starts and the break's place as given
    starts      the one rule for putting a start off
    evaluate    the cheapest place for the break, and the entry for every caller

`span` has the arithmetic of limits that the search filters by, and `walk` that of times that vary. Nothing
here allocates. Times are minutes from the moment of the decision.
"""
