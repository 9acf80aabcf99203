"""From arrays to estimates.

`regression` and `risk_sets` hold one data set's fits, and `sandwich` their robust errors.
`batch` fits thousands at once, for simulation and the bootstrap. `single` gives the user the
same fits as statsmodels and lifelines objects.
"""

MODEL_NAMES = {"linear": "linear", "logistic": "logistic", "probit": "probit", "cox": "Cox"}
MODELS = tuple(MODEL_NAMES)
