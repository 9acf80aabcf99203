"""One to three sentences for each kind of doubt, with a place for each of its facts."""

from .. import caution_texts
from . import codings, other_sources

SENTENCES = caution_texts.ON_ROWS | codings.ON_CODINGS | other_sources.ON_OTHER_SOURCES
