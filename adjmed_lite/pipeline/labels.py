"""What names and labels say in words, and so which of a column's two values counts as 1."""

import re
from typing import Any, NamedTuple

# ──────────────────────────────
# Words that say what a column is.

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


# ──────────────────────────────
# Which of a column's two values counts as 1, when the user has not said.
#
# 1. "Yes" is 1. "No" is 0, and so is a negation, such as "Never exposed".
# 2. A death or a relapse is 1, and "alive" or "censored" is 0.
# 3. A control arm is 0, and a treated arm is 1. This says nothing about an event column.
# 4. If that does not tell the two apart, the later value is 1.
#
# Codes of 0 and 1 are a choice already. Their labels overrule them only where 1 is an exposure's
# control arm, or where an event column's labels give the event to 0.
#
# No list of words is complete. So a result shows each direction, and `checks.swapped_values` asks
# wherever these words leave doubt. Prefer that question to one more word.

# How strongly a value reads as 1. The same numbers below zero read as 0.
FIRM = 2  # the value is a telling word and no more: "Control"
SLIGHT = 1  # it contains one, as "Active control" does, or is a word with other meanings


class Words(NamedTuple):
    """Patterns for the words that point to 0, and for those that point to 1."""

    zero: str
    one: str


ANSWERS = Words(zero="0|n|no|false|nein|non|none|never", one="y|yes|t|true|ja|oui|s[ií]")
ENDINGS = Words(
    zero="alive|(still |^)living$|survived?|censor(ed)?|(disease|cancer|progression) free",
    one="^event$|dead|deceased|died|death|relapsed?|recurr(ed|ence)",
)
CONTROL_ARM = (
    r"^controls?(?! of)|(control|comparison) (group|arm|condition)|ctr?l|kontroll\w*|comparator|"
    r"placebo|sham|wait(ing)? ?list(ed)?|^wlc?|^tau|(\w+ )?as usual|"
    r"(standard|routine|usual|conventional|delayed)( of)? (care|treatment|therapy|intervention)"
)
# Less of a control arm than a plain one. "Birth control" is none at all.
KIND_OF_CONTROL = "(active|attention|healthy|historical|matched|passive) controls?"
ARMS = Words(
    zero=f"{CONTROL_ARM}|saline$|vehicle$|neutral|^before|pre ?(test|treatment|intervention|$)",
    one="treat(ed|ments?)?|intervention|experimental|exposed",
)

# Words with other meanings, which count only as the whole of a value.
REFERENCE = "(usual|comparison)( \\w+)?"
STATES = Words(
    zero=f"absent|negative|low|waiting|{REFERENCE}",
    one="present|positive|high|case|active|employed|success",
)
EXITS = Words(  # in place of STATES, for an event column
    zero="absent|negative|wait(ing)? ?(list(ed)?)?",
    one="case|fail(ed|ure)|drop(ped)? ?out|left",
)

NOT = "no|not|non|never|without"
LACKING = "free|naive|naïve"  # these follow what they deny


def one_of_words(first: Any, second: Any, role: str) -> int:
    """Choose between two values or labels, given in the order of their codes or categories.

    Returns
    -------
    The position of the one that counts as 1: 0 for the first, 1 for the second.

    >>> one_of_words("CBT", "Waitlist", "exposure"), one_of_words("Active", "Churned", "event")
    (0, 1)
    """
    return 0 if leaning(first, role) > leaning(second, role) else 1


def one_of_codes(label_of_0: Any, label_of_1: Any, role: str) -> int:
    """Choose between the codes 0 and 1, whose labels seldom overrule them.

    Returns
    -------
    The code that counts as 1.

    >>> one_of_codes("Drug", "Placebo", "exposure"), one_of_codes("Dead", "Alive", "outcome")
    (0, 1)
    """
    if role == "exposure":
        may_overrule = is_control_arm(label_of_1)
    elif role == "event":
        may_overrule = event_leaning(label_of_0) > 0 or event_leaning(label_of_1) < 0
    else:
        may_overrule = False
    return one_of_words(label_of_0, label_of_1, role) if may_overrule else 1


def leaning(label: Any, role: str) -> int:
    """Read one value.

    Returns
    -------
    A number from −2, for a value that firmly reads as 0, to 2, for one that firmly reads as 1.

    >>> [leaning(v, "exposure") for v in ("Control", "Sham surgery", "B", "New treatment", "yes")]
    [-2, -1, 0, 1, 2]
    """
    text = _bare(label)
    if told := event_leaning(label):
        return told
    if role != "event" and (told := _as_whole(ARMS, text)):
        return FIRM * told
    if (denied := _denied(text)) is not None:
        return -FIRM if _is_listed(denied) else -SLIGHT
    if role != "event" and mentions(KIND_OF_CONTROL, text):
        return -SLIGHT
    if role in ("exposure", "mediator") and (told := _within(ARMS, text)):
        return SLIGHT * told
    return SLIGHT * _as_whole(EXITS if role == "event" else STATES, text)


def event_leaning(label: Any) -> int:
    """As `leaning`, by the words alone that say whether something happened: steps 1 and 2.

    >>> [event_leaning(v) for v in ("No relapse", "Still alive", "Active", "Not censored")]
    [-2, -1, 0, 2]
    """
    text = _bare(label)
    denied = _denied(text)
    rest = denied or text
    told = FIRM * (_as_whole(ANSWERS, rest) or _as_whole(ENDINGS, rest))
    told = told or SLIGHT * _within(ENDINGS, rest)
    if denied is None:
        return told
    return -abs(told) if text.startswith("no ") else -told  # "No, alive" denies nothing


def leave_no_doubt(event: Any, censored: Any) -> bool:
    """Whether two labels show that the first is the event, and the second is not.

    "Censored" settles it alone. "Died" does not: beside "Discharged", either may be the event.
    Of numbers, only 1 and 0 do.
    """
    if spelled(censored) == "0":
        return spelled(event) == "1"
    one, zero = event_leaning(event), event_leaning(censored)
    return (one > 0 > zero) or (one == 0 and zero == -FIRM)


def is_answer(label: Any) -> bool:
    """Whether a value is a bare yes or no, whose meaning depends on the question."""
    return bool(_as_whole(ANSWERS, _bare(label)))


def is_control_arm(label: Any) -> bool:
    """Whether a value names the arm with which the others are compared."""
    text = _bare(label)
    untreated = _as_whole(ARMS, _denied(text) or "") > 0
    named = mentions(f"{CONTROL_ARM}|{KIND_OF_CONTROL}|^{REFERENCE}$", text)
    return named or untreated


def _bare(label: Any) -> str:
    """Plain words, without a leading code or a closing "group": "1. Sham group" is "sham"."""
    return re.sub(r"^\d+ (?=\D)| (group|arm|condition)$", "", plain(label))


def _as_whole(words: Words, text: str) -> int:
    """−1 or 1 if the text is one of these words and no more, else 0."""
    if re.fullmatch(words.zero, text):
        return -1
    return 1 if re.fullmatch(words.one, text) else 0


def _within(words: Words, text: str) -> int:
    """−1 or 1 if the text contains one of these words, else 0. "Sham treatment" is a sham."""
    negated = f"(({NOT})( \\w+)? |un)({words.one})|({words.one}) ({LACKING})"
    if mentions(words.zero, text) or mentions(negated, text):
        return -1
    return 1 if mentions(words.one, text) else 0


def _is_listed(text: str) -> bool:
    return any(_as_whole(words, text) for words in (ANSWERS, ENDINGS, ARMS, STATES))


def _denied(text: str) -> str | None:
    """What a negation denies: "exposed" in "never exposed". None if the text is no negation.

    "Un-" and "-free" count only with a listed word: "unhealthy" may well be what is studied.
    """
    if found := re.fullmatch(f"(?:(?:did|does|has) )?(?:{NOT}) (.+)", text):
        return found[1]
    found = re.fullmatch(f"(?:un|non) ?(...+)|(.+) (?:{LACKING})", text)
    if found and _is_listed(denied := found[1] or found[2]):
        return denied
    return None
