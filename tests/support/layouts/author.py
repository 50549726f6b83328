"""The imagined person who lays out one sheet, and the record of what they chose."""

from random import Random

from support.layouts import words


class Author:
    """A choice or a word is drawn once and then kept, so that a sheet is consistent from top to bottom.

    `choices` holds what shapes the layout, and neither the words nor the numbers. `options` gathers what
    a user would add to settle the sheet. `facts` and `captions` gather what must be written around the
    table for it to be readable.
    """

    def __init__(self, seed):
        self.random = Random(seed)
        self.choices = {}
        self.options = {}
        self.facts = []
        self.captions = []
        self.new_words = []
        self._words = {}
        self._uses_new_words = self.random.random() < 0.7
        self.language = self.pick("language", words.LANGUAGES)
        self.is_workbook = self.chance("workbook", 0.2)
        self.decimal_sign = "."
        if self.language != "en":
            self.decimal_sign = self.pick("decimal sign", [",", ",", "."])

    def pick(self, name, alternatives):
        """Choose one of the alternatives. One that is listed twice is twice as likely."""
        if name not in self.choices:
            self.choices[name] = self.random.choice(alternatives)
        return self.choices[name]

    def chance(self, name, probability):
        if name not in self.choices:
            self.choices[name] = self.random.random() < probability
        return self.choices[name]

    def usual_word(self, meaning):
        key = ("usual", meaning)
        if key not in self._words:
            self._words[key] = self.any_synonym(words.USUAL[meaning])
        return self._words[key]

    def any_word(self, meaning):
        """Return a usual, rare or invented word. Use it only where a unit or the values tell the meaning."""
        key = ("any", meaning)
        if key not in self._words:
            self._words[key] = self._draw_word(meaning)
        return self._words[key]

    def any_synonym(self, synonyms_by_language):
        synonyms = self.in_own_language(synonyms_by_language).split("|")
        return self.random.choice(synonyms)

    def in_own_language(self, by_language):
        return by_language[words.LANGUAGES.index(self.language)]

    def spell(self, number):
        """Write a number as it would stand in a heading or a title."""
        return f"{number:g}".replace(".", self.decimal_sign)

    def _draw_word(self, meaning):
        if not self._uses_new_words or self.random.random() < 0.25:
            return self.usual_word(meaning)
        word = self._draw_new_word(meaning)
        self.new_words.append(word)
        return word

    def _draw_new_word(self, meaning):
        kind = self.random.choice(["rare", "invented", "invented", "qualified"])
        if kind == "rare":
            return self.any_synonym(words.RARE[meaning])
        invented = words.invent_word(self.random)
        if kind == "qualified":
            return f"{self.usual_word(meaning)} {invented.lower()}"
        return invented
