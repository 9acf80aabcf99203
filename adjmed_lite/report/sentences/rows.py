"""The cautions on an analysis of rows."""

SENTENCES = {
    "clusters": "The {n:,} rows fall into {groups:,} groups by {name!r}, yet are taken as "
    "independent, which can make every p-value far too small. If rows that share a value belong "
    "together, as one person's or one school's do, use cluster={name!r}.",
    "wider_clusters": "The clusters of {given!r} are taken as independent, but lie within "
    "{groups:,} groups by {name!r}. If those are what was sampled or given the exposure, the "
    "p-values can be far too small: use cluster={name!r}.",
    "imputations": "{name!r} seems to number {groups:,} stacked copies of the data, as after "
    "multiple imputation, so n = {n:,} is too large and every p-value too small. Analyse each "
    "completed copy alone, pool α and β by Rubin's rules, and give the pooled estimates to "
    "from_estimates with the n of one copy.",
    "repeated_rows": "The {n:,} rows hold only {distinct:,} different sets of values. Copies count "
    "as new evidence, and make every p-value too small. Remove them, or use cluster= with a column "
    "that says whose they are.",
    "identifier": "{name!r} has {levels:,} different values in {n:,} rows, and looks like an "
    "identifier. If it is one, leave it out of the models; if it repeats, use cluster={name!r}.",
    "heavy_weights": "The weights are so unequal that about {worth:.0f} of the {n:,} rows decide "
    "the standard errors, which are then too small. Read a p-value near the level as no finding, "
    "and see whether trimming the largest weights changes the result.",
    "normal_clusters": "With only {groups} clusters, normal p-values are too small and intervals "
    "too short. Set use_t=True.",
    "few_clusters": "There are only {groups:,} clusters, and given their sizes and arms they count "
    "as about {worth:.0f}. With so few, cluster-robust errors are too small, even with Student's "
    "t. Read a p-value near the level as no finding.",
    "few_rows": "The outcome model has only {df:g} residual degrees of freedom, so normal p-values "
    "are too small and intervals too short. Set use_t=True.",
    "few_rows_reported": "With so few rows, normal p-values are too small and intervals too short. "
    "Give the outcome model's residual degrees of freedom, as in df={df:g}.",
    "few_events": "The outcome model has {slopes:,} slopes for only {events:,} {what}. With so "
    "few, the normal approximation behind every test here is rough. Use fewer covariates if you "
    "can.",
    "unequal_variances": "The residuals' variance is not constant, and the standard error of "
    "{path} for {name!r} should be about {ratio:.2f} times the classical one shown. Set "
    "robust=True.",
    "interaction": "The effect of {name!r} on the outcome seems to depend on {x!r} (an "
    "exposure–mediator interaction, p = {p:.1g}), so one β can hide different or opposite "
    "effects. Fit the outcome with that product term, and give from_models the slope at each "
    'exposure, as in beta="m + m:x".',
    "derived": "The covariate {name!r} seems to be computed from the mediator {mediator!r}. "
    "Holding it fixed holds the mediator partly fixed, which distorts both paths. Remove it from "
    "the covariates; for a product or a square, use from_models.",
    "arms": "The exposure {name!r} takes the values {codes}, and is fitted as one straight slope. "
    "If they are arms or categories, that can miss an effect: compare two of them, as in "
    "contrast=({pair}).",
    "missing_code": "{name!r} holds {codes} in {rows:,} of its rows, beside other values from "
    "{low:.4g} to {high:.4g}. That is used as a number. If it is a code for 'missing', empty those "
    "cells and analyse again.",
    "nominal_outcome": "The outcome {name!r} is fitted as a number, but its codes are labelled "
    "{codes}. Unless those are steps of a scale, the result means nothing: recode it to two "
    "categories.",
    "nominal_mediator": "The mediator {name!r} is fitted as a number, but its codes are labelled "
    "{codes}. Unless those are steps of a scale, the result means nothing: recode it to two "
    "categories.",
    "nominal_covariate": "The covariate {name!r} is fitted as a number, but its codes are labelled "
    "{codes}. Unless those are steps of a scale, use factors=[{name!r}].",
    "count": "The outcome {name!r} looks like a count, and is 0 in {zeros:.0%} of the rows, but is "
    "fitted as linear. If it is one, fit a Poisson or negative binomial model with statsmodels, "
    "and give that to from_models.",
    "binary_mediator": "The mediator {name!r} has two values, and the theory is for continuous "
    "ones. Its α comes from a linear model, so αβ is an approximation.",
    "matrix": "This table looks like a covariance or correlation matrix, but is analysed as rows "
    "of data. Use from_covariance.",
}
