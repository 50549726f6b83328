"""People's sheets of a block's evaluation, read as trials.

`sheet` runs the steps. `blocks` finds the blocks of a file. `axes`, `levels` and `spots` say on which
lateral, at which plant and of which emitter each catch is, while `guesses` and `grids` ask where that is in
doubt. `labels` and `lining_up` put them in order. `pressures` gives each pressure to its place, or says why
it cannot. `unused` and `remarks` ask about columns and remarks that were passed over, and may matter.
"""
