"""The cautions on an analysis of rows."""

REPEATED = (
    "Were the same people measured more than once? The {n:,} rows have {groups:,} values of "
    "{name!r}, yet are taken as independent, which can show mediation where there is none. "
)
TWO_SLOPES = (
    "For {mediator!r}, {path} is {overall:.3g} overall but about {within:.2g} within each "
    "{name!r}. Something stable about a person or a cluster may drive both ends of that path, "
    "and no standard error mends that. "
)
IF_NOT = " If not, confirmed=[{name!r}] says so."
IF_A_SCALE = " If they are, confirmed=[{name!r}] says so."
AS_FACTOR = "{name!r} looks like an identifier, and enters as a factor of {levels:,} categories. "

ON_ROWS = {
    "clusters": "Do rows with the same {name!r} belong together, as one school's or one person's "
    "do? Its {groups:,} values look like clusters, yet the {n:,} rows are taken as independent, "
    "which can make every p-value far too small. If they do, use cluster={name!r}, robust='CR2'."
    + IF_NOT,
    "wider_clusters": "Were the {groups:,} groups by {name!r} what was sampled, or given the "
    "exposure? The clusters of {given!r} lie within them, yet are taken as independent, which can "
    "make the p-values far too small. If so, use cluster={name!r}, robust='CR2'." + IF_NOT,
    "repeated_measures": REPEATED + "If so, use within={name!r}, which makes each person their "
    "own control. With clustered errors alone, a stable trait could still pass for β." + IF_NOT,
    "repeated_other": REPEATED + "If so, compare each person with themselves. {fit}" + IF_NOT,
    "shared_ids": "Does each {name!r} number its own people? The {ids:,} values of {person!r} "
    "recur across {name!r}, with rows no more alike than strangers'. Several people are then taken "
    "for one, and their differences can pass for a path. If there are {people:,} people, make the "
    "ids unique: `{code}`." + IF_NOT,
    "measured_once": "Was {once!r} measured once for each {name!r}, and copied to its rows? It "
    "never varies there, while {often!r} does, which shrinks the path between them. If so, make "
    "one row for each person or group, with its means: `{code}`." + IF_NOT,
    "drift": "Does {name!r} say when each row was measured? The rows drift with it, the models "
    "leave it out, and that drift can pass for {path}. If so, {advice}." + IF_NOT,
    "dates_as_time": "The times in {name!r} run from {low:.12g} to {high:.12g}, and look like "
    "dates. A Cox model needs the length of each row's follow-up, or every number is wrong. Are "
    "they dates? If so, read them with pandas.to_datetime, subtract each row's starting date, and "
    "give the days between as the outcome." + IF_NOT,
    "censored_without_time": "{lost:,} censored rows have a blank or 0 in {name!r}, so the model "
    "sees little but events, which biases β. The censored rows need their follow-up time: the time "
    "until they were last seen. Do not impute it. Were they followed at all? If so, fill that in."
    + IF_NOT,
    "fractions": "{name!r} is {low} or {high} except in {rows:,} rows that hold fractions, and so "
    "is fitted as a measurement. Is it a yes/no column with imputed gaps? If so, impute it by a "
    "method that draws only those two values, as statsmodels' MICEData does in lesson 20." + IF_NOT,
    "within_between": TWO_SLOPES + "Use within={name!r}.",
    "within_between_other": TWO_SLOPES + "{fit}",
    "between_clusters": TWO_SLOPES + "To test the slope within them, add the clusters' means to "
    "the outcome's model alone, and give both fits to from_models.",
    "person_as_factor": AS_FACTOR + "If they are people, use within={name!r} instead, whose "
    "standard errors allow for that." + IF_NOT,
    "person_as_factor_other": AS_FACTOR + "If they are people, a term for each biases this kind "
    "of model. {fit}" + IF_NOT,
    "imputations": "{name!r} seems to number {groups:,} stacked copies of the data, as after "
    "multiple imputation, so n = {n:,} is too large and every p-value too small. If so, analyse "
    "each completed copy alone, and combine the results by Rubin's rules with pool." + IF_NOT,
    "same_copies": "The {count:,} pooled results are identical, but for rounding, so they show no "
    "uncertainty about missing values. If a column in use was imputed, each copy needs its own "
    "random draws, as scikit-learn's IterativeImputer makes only with sample_posterior=True.",
    "odd_copy": "Result {number} has {n:,} rows, and the others {others}. An imputed subgroup "
    "seldom differs so. If it is the incomplete original, or another study, leave it out of pool.",
    "lost_rows": "{lost:,} of {n:,} rows are left out as incomplete, and they differ in {name!r} "
    "from those that stay. That can create a path, or hide one. Use multiple imputation, with the "
    "outcome and any people or clusters in its model, and combine the results with pool. That "
    "cannot help where a value is missing because of what it would have been.",
    "lost_outcomes": "The outcome {name!r} is missing in {lost:,} of {n:,} rows. Why? If that "
    "depends on the outcome itself, both paths can be wrong, and the data cannot show it. If it "
    "depends on something else that you measured, use that in multiple imputation, and combine "
    "the results with pool. If it is chance, confirmed=[{name!r}] says so.",
    "curve": "{name!r} seems to act in a curve, and the straight line fitted to it biases {path} "
    "by about {shift:.1f} standard errors. Add its square, ({name} − {mean:.4g})², as a covariate.",
    "logarithm": "{name!r} is skewed and seems to act through its logarithm. The line fitted to "
    "it biases {path} by about {shift:.1f} standard errors. Add log({of}) as a covariate.",
    "steps": "{name!r} seems to act in unequal steps, and the straight line fitted to it biases "
    "{path}. Use factors=[{name!r}].",
    "wave": "{name!r} seems to act in an S or a wave, which a square cannot follow, and which "
    "biases {path}. Cut it into narrow bands of equal size, and add those as a factor beside it.",
    "product": "The covariate {name!r} seems to be the product of {x!r} and {moderator!r}. So α "
    "and αβ are the effect only where {moderator!r} is {at:g}, which is {where}. For the effect at "
    "its mean, subtract {mean:.4g} from it before you multiply; from_models gives any other.",
    "collinear": "The columns {names} are nearly collinear: one can be all but computed from the "
    "others, as with shares that sum to 1. That makes a path's standard error {factor:,.0f} times "
    "as large, and its estimate can be anything. Leave one of them out.",
    "uneven_clusters": "These {groups:,} clusters are too few or too uneven for plain "
    "cluster-robust errors, whose p-values are then too small. Use robust='CR2', which makes a "
    "path's interval {by:.0%} wider.",
    "unchecked_clusters": "Plain cluster-robust errors are too small if the clusters are uneven, "
    "and this model is too large for a quick check. Use robust='CR2', which may take minutes.",
    "lone_cluster": "A path rests on a single cluster, so it cannot be told from that cluster's "
    "own effect, and its standard error means nothing. The exposure and each mediator must vary "
    "in several clusters.",
    "few_df": "So few of the {groups:,} clusters carry the information on one path that it has "
    "only {df:.1f} degrees of freedom. Not even CR2 is reliable then. Read a p-value near the "
    "level as no finding.",
    "repeated_rows": "The {n:,} rows hold only {distinct:,} different sets of values. Copies count "
    "as new evidence, and make every p-value too small. Remove them, or use cluster= with a column "
    "that says whose they are.",
    "identifier": "{name!r} has {levels:,} different values in {n:,} rows, and looks like an "
    "identifier. If it is one, leave it out of the models; if it repeats, give it as "
    "within={name!r} or cluster={name!r}." + IF_NOT,
    "heavy_weights": "The weights are so unequal that about {effective_n:.0f} of the {n:,} rows "
    "decide the standard errors, which are then too small. Read a p-value near the level as no "
    "finding, and see whether trimming the largest weights changes the result.",
    "normal_clusters": "With only {groups} clusters, normal p-values are too small and intervals "
    "too short. Set use_t=True.",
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
    "exposure.",
    "derived": "The covariate {name!r} seems to be computed from the mediator {mediator!r}. "
    "Holding it fixed holds the mediator partly fixed, which distorts both paths. Remove it from "
    "the covariates; for a product or a square, use from_models.",
    "arms": "The exposure {name!r} takes the values {codes}, and is fitted as one straight slope. "
    "If they are arms or categories, that can miss an effect: compare two of them, as in "
    "contrast=({pair})." + IF_NOT,
    "missing_code": "{name!r} holds {codes} in {rows:,} of its rows, beside other values from "
    "{low:.4g} to {high:.4g}. That is used as a number. If it is a code for 'missing', empty those "
    "cells and analyse again." + IF_NOT,
    "nominal_outcome": "The outcome {name!r} is fitted as a number, but its codes are labelled "
    "{codes}. Unless those are steps of a scale, the result means nothing: recode it to two "
    "categories." + IF_A_SCALE,
    "nominal_mediator": "The mediator {name!r} is fitted as a number, but its codes are labelled "
    "{codes}. Unless those are steps of a scale, the result means nothing: recode it to two "
    "categories." + IF_A_SCALE,
    "nominal_covariate": "The covariate {name!r} is fitted as a number, but its codes are labelled "
    "{codes}. Unless those are steps of a scale, use factors=[{name!r}]." + IF_A_SCALE,
    "count": "The outcome {name!r} looks like a count, and is 0 in {zeros:.0%} of the rows, but is "
    "fitted as linear. If it is one, fit a Poisson or negative binomial model with statsmodels, "
    "and give that to from_models." + IF_NOT,
    "binary_mediator": "The mediator {name!r} has two values, and the theory is for continuous "
    "ones. Its α comes from a linear model, so αβ is an approximation.",
    "matrix": "This table looks like a covariance or correlation matrix, but is analysed as rows "
    "of data. Use from_covariance.",
}
