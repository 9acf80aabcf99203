"""What each path is: its fit, its standard error and its scale."""

from collections.abc import Iterator

from ...errors import quoted
from ...text import listed
from .chain import Chain
from .description import LibraryFit
from .paths import PathEstimate

SCALES = {
    "log": "β and αβ are logs of a ratio of means, such as a rate ratio.",
    "log time": "An AFT model's β acts on the log of time: above 0 means a later event.",
}
LINKS = {"inversepower": "inverse", "inversesquared": "inverse square", "logc": "log(1 − p)"}


def describe_paths(chains: list[Chain]) -> Iterator[str]:
    outcome_fit = chains[0].outcome_fit
    for chain in chains:
        mediator_fit = chain.mediator_fit
        yield (
            f"For {chain.name!r}, α is {chain.alpha.formula} in its {mediator_fit.kind} model "
            f"({mediator_fit.errors} standard errors), and β is {chain.beta.formula} in the "
            f"{outcome_fit.kind} model of the outcome ({outcome_fit.errors} standard errors)."
        )
        for symbol, path in (("α", chain.alpha), ("β", chain.beta)):
            yield from _conditional_slope(symbol, path)
            yield from _other_parts(symbol, path)
    for fit in [*(chain.mediator_fit for chain in chains), outcome_fit]:
        yield from _not_seen(fit)
    yield from _what_is_modelled(outcome_fit)


def directions(fits: list[LibraryFit]) -> dict[str, str]:
    """For each binomial fit to categories, which of them is compared with which."""
    return {
        fit.response: f"{fit.categories[0]} vs {listed(fit.categories[1:])}"
        for fit in fits
        if fit.models_first_category
    }


def _not_seen(fit: LibraryFit) -> Iterator[str]:
    if not fit.is_tested:
        yield (
            f"The fit of {fit.response!r} is a {fit.kind}, a kind that was not checked. Its "
            "coefficient and standard error are taken as they are: see that they are the path's, "
            "in the fit's own summary, and that they allow for any groups."
        )
    if fit.panel:
        yield (
            f"The standard errors in the fit of {fit.response!r} allow only for rows of one group "
            f"that are at most {fit.panel.lags} apart. They are too small if something lasts "
            "longer, as a stable difference between the groups does."
        )


def _what_is_modelled(outcome: LibraryFit) -> Iterator[str]:
    """Which way β points, where the name of the model does not tell."""
    modelled = repr(outcome.response)
    if outcome.failures is not None:
        modelled = f"share of {outcome.response!r}"
        yield f"The outcome is the {modelled} in {outcome.response!r} + {outcome.failures!r}."
    elif outcome.models_first_category:
        modelled = f"chance of {outcome.categories[0]!r}"

    if outcome.scale in SCALES:
        yield SCALES[outcome.scale]
    elif outcome.scale == "ordinal":
        order = f", in the order {quoted(outcome.categories)}" if outcome.categories else ""
        yield f"β above 0 means a higher category of {outcome.response!r}{order}."
    elif outcome.model is None and outcome.scale != "unknown":
        link = LINKS.get(outcome.scale, outcome.scale)
        way = "lower" if outcome.is_reversed else "higher"
        yield f"β and αβ are on the scale of the {link} link: above 0 means a {way} {modelled}."


def _other_parts(symbol: str, path: PathEstimate) -> Iterator[str]:
    """A note where the path's term also acts in a second equation of the fit."""
    term = path.terms[0]
    if term in path.fit.other_parts:
        yield (
            f"The fit also lets {term!r} act on its {path.fit.other_parts[term]}. {symbol} leaves "
            "that out, and so is only a part of the effect."
        )


def _conditional_slope(symbol: str, path: PathEstimate) -> Iterator[str]:
    """A note where the fit has a product term that the path leaves out."""
    products = [name for name in path.fit.names if path.terms[0] in name.split(":")]
    if left_out := [name for name in products if name not in path.terms]:
        yield (
            f"The fit also holds {quoted(left_out)}, so {symbol} is the slope where its partner "
            "is 0."
        )
