"""The cautions on fitted models, printed estimates, matrices and stored results."""

ON_OTHER_SOURCES = {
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
