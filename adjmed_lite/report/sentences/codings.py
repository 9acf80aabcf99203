"""The cautions on which of two values counts as 1."""

SENTENCES = {
    "event_name": "In {name!r}, {one!r} counts as an event, but the name suggests that it may mark "
    "censoring. If so, use positive={{{name!r}: {other!r}}}. If not, positive={{{name!r}: "
    "{one!r}}} confirms it.",
    "event_label": "In {name!r}, 0 counts as an event, because its label is {label!r}. Labels "
    "outlive a recoding: if 1 marks the event, use positive={{{name!r}: 1}}. If not, "
    "positive={{{name!r}: 0}} confirms it.",
}
