"""The cautions on which of two values counts as 1, and on which two are compared."""

ON_CODINGS = {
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
}
