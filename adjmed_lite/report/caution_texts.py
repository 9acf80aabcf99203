"""The words of every caution: a few sentences for each kind of doubt, with places for its facts.

`SENTENCES` holds them by the `kind` of their `Doubt`.
"""

# Pieces that several cautions share.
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

SENTENCES = {
    # ──────────────────────────────
    # On an analysis of rows.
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
    "other_study": "Results 1 and {number} differ in size and seem to share no rows, as imputed "
    "copies of one table would. Rubin's rules do not combine different studies. If one of these is "
    "another study, leave it out of pool.",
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
    # ──────────────────────────────
    # On which of two values counts as 1, and on which two are compared.
    "event_name": "In {name!r}, {one!r} counts as an event, but the name suggests that it may mark "
    "censoring. If so, use positive={{{name!r}: {other!r}}}. If not, positive={{{name!r}: "
    "{one!r}}} confirms it.",
    "event_label": "In {name!r}, 0 counts as an event, because its label is {label!r}. Labels "
    "outlive a recoding: if 1 marks the event, use positive={{{name!r}: 1}}. If not, "
    "positive={{{name!r}: 0}} confirms it.",
    "event_values": "In {name!r}, {one_shown} counts as an event and {other_shown} as censored, "
    "but that is a guess. If it is the other way round, use positive={{{name!r}: {other!r}}}. If "
    "not, positive={{{name!r}: {one!r}}} confirms it.",
    "case_values": "In {name!r}, {one_shown} counts as a case, and so gets the prevalence, but "
    "that is a guess. If the cases are {other_shown}, every number is wrong: use "
    "positive={{{name!r}: {other!r}}}. If not, positive={{{name!r}: {one!r}}} confirms it.",
    "arm_label": "In {name!r}, {one_shown} is compared with {other_shown}, against the order of "
    "the codes, because {other_label!r} reads as a control arm. This reverses the signs of α and "
    "αβ. To follow the codes, use positive={{{name!r}: 1}}. To follow the labels, "
    "positive={{{name!r}: 0}} confirms it.",
    "changed_coding": "In {name!r}, {one_shown} counts as 1, where adjmed-lite {versions} took "
    "{other_shown}. So this call's numbers differ from those that it gave then. For those, use "
    "positive={{{name!r}: {other!r}}}. Otherwise, positive={{{name!r}: {one!r}}} confirms it.",
    "changed_units": "In {name!r}, {one_shown} is compared with {other_shown} as two groups, where "
    "adjmed-lite {versions} fitted a slope per unit. For those numbers, remove the labels: "
    "`del data.attrs['value_labels'][{name!r}]`. Otherwise, positive={{{name!r}: {one!r}}} "
    "confirms it.",
    "measured_contrast": "{name!r} has {levels:,} different values, so it looks like a "
    "measurement. `contrast` makes each value an arm, and α then rests on the {compared:,} of "
    "{n:,} rows at exactly {one} or {zero}. Leave `contrast` out to fit a slope: its α and αβ, "
    "times {distance:.12g}, compare {one} with {zero}. If the values are arms, make the column "
    "categorical.",
    # ──────────────────────────────
    # On fitted models, printed estimates, matrices and stored results.
    "as_released": "{text} (So said version {release}, whose advice may be out of date.)",
    "ratio": "β = {beta:g} is taken as a coefficient, {t:.1f} standard errors from 0. If it is an "
    "odds or hazard ratio, for which no effect is 1, this result is wrong: give it as ratio=, with "
    "ratio_interval=.",
    "lopsided": "The {name} does not lie in the middle of its interval (for a ratio, on the log "
    "scale), so the standard error drawn from that interval is doubtful. Look for a typing error, "
    "heavy rounding or a bootstrap interval.",
    "contradicts_interval": "For {name!r}, the verdict on the {path} contradicts its printed "
    "interval, ({low:.{places}f}, {high:.{places}f}). The estimate gives p = {p:.2g}, but the "
    "interval's ends give {p_low:.2g} to {p_high:.2g}, on the other side of {level:.2g}. Look for "
    "a typing error. If there is none, trust the interval, and ask for the standard error.",
    "rounded_interval": "For {name!r}, the verdict of {test} at the {level:.2g} level hangs on how "
    "the {path}'s interval, ({low:.{places}f}, {high:.{places}f}), was rounded: that path's "
    "p-value could be anything from {p_low:.2g} to {p_high:.2g}. Find more digits, or the standard "
    "error.",
    "reliabilities": "The diagonal ({diagonal}) is taken as variances, but looks like the "
    "reliabilities that articles print there in a table of correlations. If it is, every estimate "
    "and p-value here is wrong: put 1 on the diagonal, and analyse again.",
    "other_rows": "The fit of {name!r} ({first:,} rows) and that of the outcome ({second:,} rows) "
    "do not use the same rows, so their paths may describe different people. Unless that is "
    "meant, as when a case-control study of a rare outcome fits the mediator to its controls, "
    "drop the incomplete rows and fit both to one table.",
    "two_scales": "The mediator is on two scales: α leads to {name!r}, but β is the slope of "
    "{terms}, which the outcome's fit holds rescaled or transformed. So αβ and its intervals are "
    "not the size of an effect, and may be many times too large or too small. Use one form of the "
    "mediator in both fits.",
    "serial": "The fit of {name!r} adjusts for the mediator {earlier!r}, so the mediators form a "
    "chain. The effect that passes through both is in neither row, and no finding for {name!r} "
    "does not rule it out. Leave {earlier!r} out of that fit, or test the chain's three paths and "
    "take their largest p-value.",
    "random_slopes": "Both paths of {name!r} have random slopes. The mean indirect effect is then "
    "αβ plus the covariance of the groups' own α and β, which two separate fits cannot estimate. "
    "It can be far from αβ, and present when both mean paths are 0. Fit both equations in one "
    "multilevel model.",
    "first_category": "The fit of {name!r} models the chance of {modelled!r}, not of {others}, "
    "because statsmodels takes the first category. So a slope above 0 means more of {modelled!r}. "
    "To choose for yourself, code the event as 1 and the rest as 0, and fit again.",
    "reversed_link": "The link in the fit of {name!r} falls as the mean rises, so {path} above 0 "
    "means a lower {name!r}, and the sign of αβ is reversed too. The p-values stand. For signs "
    "that read the usual way, fit again with a log link.",
    "other_term": "β is taken from {terms}, which does not name the mediator {name!r}. Check "
    "`beta`, and that the mediator's fit comes first.",
    "no_exposure": "The outcome model has no term for the exposure {name!r}, so a direct effect "
    "would be mistaken for β. Add it, and fit again.",
    "curved_mediator": "The model of {name!r} ({kind}) is not linear, so α is not in the "
    "mediator's units. The tests still tell whether both paths are there, but αβ and its intervals "
    "are not the size of an effect.",
    "not_converged": "The fit of {name!r} did not converge, so its estimates and standard errors "
    "cannot be trusted. Mend that fit first.",
    "penalised": "The fit of {name!r} is penalised, which shrinks its estimates and leaves them no "
    "valid standard errors. Fit it without the penalty.",
    "no_intercept": "The fit of {name!r} has no intercept, which distorts its slopes unless every "
    "column is centred. Add one, with a formula or add_constant.",
    "outcome_as_cause": "The fit of {name!r} adjusts for the outcome {outcome!r}, which distorts "
    "α. Leave the outcome out of it.",
    "overdispersion": "The counts of {name!r} vary {dispersion:.1f} times as much as a Poisson "
    "model assumes, so its standard errors are too small. Use a negative binomial model, or fit "
    'with cov_type="HC0".',
    "uneven_fit": "These {groups:,} clusters are too few or too uneven for these cluster-robust "
    "errors, whose p-values are then too small. Use mediate with cluster= and robust='CR2'. In the "
    "fit of {name!r}, CR2 makes the interval of {path} ({term}) about {by:.0%} wider, with a "
    "standard error of {se:.3g} on {df:.1f} degrees of freedom.",
    "unchecked_fit": "With {groups:,} clusters, cluster-robust errors can be too small, and "
    "those in the fit of {name!r} could not be checked. Use mediate with cluster= and "
    "robust='CR2' if you can. Otherwise read a p-value near the level as no finding.",
    "few_clusters": "There are only {groups:,} groups. With so few, the fits' standard errors can "
    "be too small, even with Student's t. Read a p-value near the level as no finding.",
    "two_slopes": "The slope of {term!r} ({path}) seems to differ within and between the groups. "
    "Something stable about a person or a cluster may drive both ends of that path, and neither "
    "clustered errors nor a random intercept mends that. Add each group's mean of {term!r} to that "
    "fit, or use mediate with within=.",
    "unused_groups": "The model of {name!r} was given groups, but its standard errors ignore them, "
    "and may be far too small. Call `fit = fit.model.fit(cov_type='cluster', cov_kwds={{'groups': "
    "fit.model.groups}})` for each such fit.",
    "unsorted_panels": "In the fit of {name!r}, the rows of a group do not lie together, so "
    "statsmodels has taken each run of them for a group of its own, and the standard errors may be "
    "far too small. Sort the rows by group and then by time, and fit again.",
    "half_clustered": "One fit allows for clusters, but that of {names} does not, so its standard "
    "errors may be far too small. Give every fit the same groups.",
}
