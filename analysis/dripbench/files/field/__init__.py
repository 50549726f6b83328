"""People's sheets of a block's evaluation, read as trials.

`sheet` runs the steps. `blocks` finds the blocks of a file. `axes`, `levels` and `spots` say on which
lateral, at which plant and of which emitter each catch is, and `labels` puts those in order. `pressures`
gives each pressure to its place, or says why it cannot.
"""
