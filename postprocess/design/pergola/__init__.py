"""The check of a free-standing, open-sided pergola under Japan's Notifications 1454 and 1458.

The roof is taken as rigid, and no flow is solved. `members` gives the loads and the model of each
member, `speeds` finds the safe wind speed, and `summary` gathers the figures.

The bundled pergola is the worked example of Livingbetter's "Wind strength assessment for
retractable pergolas". The values of the notifications come from public transcriptions, so the
engineer must check them against the notifications themselves.
"""
