"""What each path is: its fit, its standard error and its scale."""

from collections.abc import Iterator

from ...errors import quoted
from ...fitting.foreign import Path
from .chain import Chain


def describe_paths(chains: list[Chain]) -> Iterator[str]:
    outcome_fit = chains[0].outcome_fit
    for chain in chains:
        mediator_fit = chain.mediator_fit
        yield (
            f"For {chain.name!r}, α is {chain.alpha.formula} in its {mediator_fit.kind} model "
            f"({mediator_fit.errors} standard errors), and β is {chain.beta.formula} in the "
            f"{outcome_fit.kind} model of the outcome ({outcome_fit.errors} standard errors)."
        )
        yield from _conditional_slope("α", chain.alpha)
        yield from _conditional_slope("β", chain.beta)
    if outcome_fit.is_log:
        yield "β and αβ are logs of a ratio of means, such as a rate ratio."
    if outcome_fit.kind.endswith("AFT"):
        yield "An AFT model's β acts on the log of time: above 0 means a later event."


def _conditional_slope(symbol: str, path: Path) -> Iterator[str]:
    """A note where the fit has a product term that the path leaves out."""
    products = [name for name in path.fit.names if path.terms[0] in name.split(":")]
    if left_out := [name for name in products if name not in path.terms]:
        yield (
            f"The fit also holds {quoted(left_out)}, so {symbol} is the slope where its partner "
            "is 0."
        )
