"""What a column's name, its values and their labels say in words."""

import re
from typing import Any

NO_ANSWER = re.compile(
    r"do(n ?t| not) know|dk|refus\w+|no (answer|response|opinion)|missing|unknown|n a|declined|"
    r"not (applicable|answered|asked|stated|sure|available|ascertained)|inapplicable|skipped|"
    r"prefer not .*|can ?(no)?t (say|choose)|wei(ss|ß) nicht|keine angabe|ne sait pas|no sabe"
)
SCALE = re.compile(
    r".*\d.*|(dis)?agree|never|always|rarely|often|sometimes|not at all|very|extremely|somewhat|"
    r"low(er)?|high(er)?|medium|middle|upper|mild|moderate(ly)?|severe|poor|bad|fair|good|"
    r"excellent|(dis)?satisfied|better|worse|less|more|none|little|some|a lot|slightly|small|"
    r"large|(un)?(likely|important|happy)|primary|secondary|school|college|degree|daily|weekly|"
    r"monthly|\w*weight|i{2,3}"
)
PERSON = re.compile(
    r"(id |study |(?=.*(id|no|nr|number|code)$).* )?(participant|subject|subj|respondent|patient|"
    r"person|individual|child|student|pupil|user|employee|animal|mouse|rat)"
    r"( ?(id|no|nr|number|code))?|id|pid|sid|ppt|usubjid|subjid"
)
GROUP = re.compile(
    r"(.* )?(cluster|school|class(room)?|site|clinic|hospital|cent(re|er)|practice|ward|team|"
    r"family|household|couple|dyad|pair|litter|village|community|country|firm|therapist|teacher|"
    r"psu)( ?(id|no|nr|number|code))?|(?!(arm|condition|treatment|dose) id).* id"
)
IMPUTATION = re.compile(r".*imputation.*|imp( ?(id|no|num|number))?|mi m|mj|mult")
OCCASION = re.compile(
    r"(time( ?point)?|visit|wave|period|session|occasion|phase|round|trial|order|day|week|month|"
    r"year|date)s?( ?(id|no|nr|num|number)| since .*)?"
)
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
ARM = re.compile(r"arm|group|condition|cond|treatment|trt|allocation")


def spelled(value: Any) -> str:
    """A value as text to compare: 2.0 and "2" are spelled alike, as are "Yes" and "yes "."""
    return f"{value:.12g}" if isinstance(value, float) else str(value).strip().casefold()


def plain(text: Any) -> str:
    """Lower-case words with single spaces: "schoolID" and "School_id" become "school id"."""
    text = spelled(text) if isinstance(text, float) else str(text)
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).strip().casefold()


def mentions(pattern: re.Pattern[str] | str, text: Any) -> bool:
    """Whether the pattern appears in the text as whole words."""
    source = pattern if isinstance(pattern, str) else pattern.pattern
    return bool(re.search(rf"\b({source})\b", plain(text)))


def is_scale(labels: list[str]) -> bool:
    """Whether value labels read as the steps of a scale: two at least must say so."""
    bare = (re.sub(r"^\W*\d+\s*[-.:=)\]]\s*(?=[^\W\d])", "", label) for label in labels)  # "1. Bus"
    return sum(mentions(SCALE, label) for label in bare) >= 2
