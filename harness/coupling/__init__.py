"""The loop between the flow and the structure, and the transfer of load between their meshes.

`loop` chooses each next shape, with the linear model in `response`. `convergence` has the stopping
rule. `transfer` and `step_smoothing` carry the pressure to the structure.
"""
