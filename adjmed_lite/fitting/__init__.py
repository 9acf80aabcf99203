"""From arrays to estimates.

`linear`, `binary` and `cox` are the models, and `newton` maximises a likelihood. `batch` fits
thousands of data sets at once, for simulation and the bootstrap; `sample` holds what goes in and
what comes out. `regression` is one data set's fit, and `sandwich` gives its robust errors.
"""

MODEL_NAMES = {"linear": "linear", "logistic": "logistic", "probit": "probit", "cox": "Cox"}
MODELS = tuple(MODEL_NAMES)
