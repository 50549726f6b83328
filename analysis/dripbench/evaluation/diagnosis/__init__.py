"""What is wrong with a lateral, if anything: the findings from which every verdict and advice is made.

`emitters` judges the catches, and needs no more than a sheet. `pressures` and `leaks` judge the pipe.
`lateral` puts all three together for a trial.
"""
