"""Finding a model of a file by what a user typed.

These rules are tried in turn, and the first that finds any model counts:

1. the model's name, exactly;
2. "line 12", for the model that begins on that line, which tells equal names apart;
3. the model's name, and then its subtype, whatever the case, accents and spacing;
4. words that all appear as whole words in its manufacturer and name, or else with its subtype;
5. words that all appear in these as parts of words, but without cutting a number short.
"""

import difflib
import re
import unicodedata
from collections.abc import Collection

from heatpump_component.rating.declared_columns import Model

_LINE = re.compile(r"\s*line\s*(\d{1,9}):?\s*", re.IGNORECASE)
_LONGEST_COMPARED = 100  # characters; comparing a huge text with every name would be slow
_LEAST_LIKENESS = 0.6  # difflib's ratio, from which a word counts as a near match


def matches(typed: str, models: Collection[Model]) -> list[Model]:
    """Return the models that a text may mean."""
    if found := [model for model in models if model.name == typed]:
        return found
    if line := _LINE.fullmatch(typed):
        return [model for model in models if model.line == int(line[1])]
    words = _words(typed)
    joined = "".join(words)
    return (
        [model for model in models if "".join(_words(model.name)) == joined]
        or [model for model in models if "".join(_words(model.subtype)) == joined]
        or _with_whole_words(set(words), models)
        or _with_parts_of_words(words, models)
    )


def near_matches(typed: str, models: Collection[Model], count: int) -> list[Model]:
    """Return the models whose line or words are most like those typed, the nearest first.

    The typed words that a model holds count first, and of those the rare ones, as "WM85" tells more
    than the name of a series. Words that are only alike decide the rest.
    """
    if line := _LINE.fullmatch(typed):
        return sorted(models, key=lambda model: abs(model.line - int(line[1])))[:count]
    words_of = {model: _all_words(model) for model in models}
    vocabulary = {word for words in words_of.values() for word in words}
    typed_words = _words(typed[:_LONGEST_COMPARED])
    likenesses = [_likenesses(word, vocabulary) for word in typed_words]
    holders = [set(_with_parts_of_words([word], models)) for word in typed_words]

    def score(model: Model) -> tuple[float, ...]:
        rarities = [1 / len(group) for group in holders if model in group]
        words = words_of[model]
        likeness = sum(max((like.get(word, 0) for word in words), default=0) for like in likenesses)
        return len(rarities), sum(rarities), likeness

    return [model for model in sorted(models, key=score, reverse=True)[:count] if any(score(model))]


def _likenesses(word: str, vocabulary: set[str]) -> dict[str, float]:
    """Return how many letters' worth of a typed word each similar word has."""
    similar = difflib.get_close_matches(word, vocabulary, len(vocabulary) + 1, _LEAST_LIKENESS)
    return {
        other: len(word) * difflib.SequenceMatcher(None, other, word).ratio() for other in similar
    }


def _with_whole_words(words: set[str], models: Collection[Model]) -> list[Model]:
    """A name that was typed in full, beside its maker's, wins over longer names."""
    found = [model for model in models if words.issubset(_all_words(model))]
    found = [model for model in found if words.issubset(_own_words(model))] or found
    named = [model for model in found if model.name and words.issuperset(_words(model.name))]
    longest = max((len(set(_words(model.name))) for model in named), default=0)
    return [model for model in named if len(set(_words(model.name))) == longest] or found


def _with_parts_of_words(words: list[str], models: Collection[Model]) -> list[Model]:
    # Neither end of a word may fall between two digits: "HP 6" does not mean "HP 16".
    edge = r"(?:(?<!\d)|(?!\d))"
    patterns = [re.compile(edge + re.escape(word) + edge) for word in words]
    texts = {model: " ".join(_all_words(model)) for model in models}
    return [model for model in models if all(part.search(texts[model]) for part in patterns)]


def _all_words(model: Model) -> list[str]:
    return _own_words(model) + _words(model.subtype)


def _own_words(model: Model) -> list[str]:
    return _words(f"{model.manufacturer} {model.name}")


def _words(text: str) -> list[str]:
    """Return the words of a text, in lower case and without accents."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return text.casefold().split()
