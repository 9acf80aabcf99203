"""One to three sentences for each kind of doubt, with a place for each of its facts."""

from . import codings, other_sources, rows

SENTENCES = rows.SENTENCES | codings.SENTENCES | other_sources.SENTENCES
