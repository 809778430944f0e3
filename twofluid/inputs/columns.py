"""Which column holds what: by the user's pick, by a known name, or by the only plausible place."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from ..base.doubts import Kind, note
from ..base.errors import InputError
from .paths import Source
from .titles import Title, simple


@dataclass(frozen=True)
class Column:
    """What a header may call a column: the usual name, then others, which may hold a *."""

    names: tuple[str, ...]
    optional: bool = False
    unlike: tuple[str, ...] = ()  # names that surely mean something else
    rivals: tuple[str, ...] = ()  # names that leave it open which column is meant
    ranked: bool = False  # of several known names take the earliest, and say so
    finite: bool = True  # False lets nan and inf through

    def excludes(self, name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in self.unlike)

    def matches(self, titles: Sequence[Title]) -> list[list[int]]:
        """For each name that occurs, the places that have it."""
        free = {k: title.name for k, title in enumerate(titles) if not self.excludes(title.name)}
        groups = []
        for name in self.names:
            if group := [k for k, own in free.items() if fnmatchcase(own, name)]:
                groups.append(group)
                free = {k: own for k, own in free.items() if k not in group}
        return groups


def names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


def names_all(titles: Sequence[Title], columns: Sequence[Column]) -> bool:
    return all(column.optional or column.matches(titles) for column in columns)


@dataclass(frozen=True)
class Choice:
    """Without a header, the titles are empty."""

    source: Source
    line: int
    columns: Sequence[Column]
    titles: Sequence[Title]
    first_row: Sequence[str]
    numeric: Sequence[bool]

    def places(self, need_header: bool) -> list[int | None]:
        """For each column that is wanted its place, or None for an optional one that is absent."""
        if self.source.pick:
            return self._picked()
        places = [self._named(column) for column in self.columns]
        missing = [n for n, k in enumerate(places) if k is None and not self.columns[n].optional]
        if missing and need_header:
            raise self._unclear(f"the numbers start here, but no header names: {self._wanted}")
        if all(k is None for k in places):
            return self._in_order()
        if missing:
            places[missing[0]] = self._remaining(missing, places)
        if len(set(places) - {None}) < sum(k is not None for k in places):
            raise self._unclear(f"one column's name fits two of: {self._wanted}")
        if not need_header:
            self._note_unused(places)
        return places

    @property
    def _wanted(self) -> str:
        return ", ".join(column.names[0] for column in self.columns)

    @property
    def _fewest(self) -> int:
        return sum(not column.optional for column in self.columns)

    def _picked(self) -> list[int | None]:
        pick, most = self.source.pick, len(self.columns)
        if not self._fewest <= len(pick) <= most:
            count = f"{self._fewest} to {most}" if self._fewest < most else most
            raise self._unclear(f"{count} columns are needed, but the pick has {len(pick)}")
        places: list[int | None] = [self._place_of(word) for word in pick]
        if len(set(places)) < len(places):
            raise self._unclear("the pick takes one column twice")
        return places + [None] * (most - len(places))

    def _place_of(self, word: str) -> int:
        if word.isdecimal() and len(word) < 9 and 1 <= int(word) <= len(self.titles):
            return int(word) - 1
        for spellings in (
            [title.text == word for title in self.titles],
            [simple(word) in (simple(title.text), title.name) for title in self.titles],
        ):
            if simple(word) and sum(spellings) == 1:
                return spellings.index(True)
        count = "several columns are" if simple(word) and any(spellings) else "no column is"
        raise self._unclear(f"{count} called {word!r}")

    def _named(self, column: Column) -> int | None:
        groups = column.matches(self.titles)
        if not groups:
            return None
        found = [k for group in groups for k in group]
        found += [k for k, title in enumerate(self.titles) if title.name in column.rivals]
        best, usual = groups[0][0], column.names[0]
        if len(found) == 1 or (len(groups[0]) == 1 and self.titles[best].name == usual):
            return best
        listed = " and ".join(repr(self.titles[k].text) for k in found)
        if len(groups[0]) > 1 or not column.ranked:
            raise self._unclear(f"{listed} could each be the {usual}")
        taken = f"of {listed}, the first is taken as the {usual}"
        note(Kind.ASSUMPTION, f"{self.source.path}: {taken}; {self._how_to_pick}")
        return best

    def _in_order(self) -> list[int | None]:
        width = len(self.titles)
        pairs = zip(self.columns, self.titles, strict=False)
        fits = all(self.numeric) and not any(column.excludes(title.name) for column, title in pairs)
        if not (fits and self._fewest <= width <= len(self.columns)):
            raise self._unclear(f"{width} columns, and no header says which hold: {self._wanted}")
        return [k if k < width else None for k in range(len(self.columns))]

    def _remaining(self, missing: list[int], places: list[int | None]) -> int:
        """The one column that is left. What a table runs over may also simply come first."""
        column = self.columns[missing[0]]
        free = [k for k, numeric in enumerate(self.numeric) if numeric and k not in places]
        if missing == [0] and free[:1] == [0] and places[1] == 1:
            free = [0]
        if len(missing) > 1 or len(free) != 1 or column.excludes(self.titles[free[0]].name):
            raise self._unclear(f"the header does not say which column is the {column.names[0]}")
        return free[0]

    def _note_unused(self, places: list[int | None]) -> None:
        for column in (c for c, k in zip(self.columns, places, strict=True) if k is None):
            unknown = [
                repr(title.text)
                for k, title in enumerate(self.titles)
                if k not in places and self.numeric[k] and title.name
                if not column.excludes(title.name)
                and not any(c.matches([title]) for c in self.columns)
            ]
            if unknown:
                text = f"no column is named {column.names[0]}, and {', '.join(unknown)} is not used"
                note(Kind.ASSUMPTION, f"{self.source.path}: {text}; {self._how_to_pick}")

    @property
    def _how_to_pick(self) -> str:
        usable = [str(k + 1) for k, numeric in enumerate(self.numeric) if numeric]
        example = usable[:1] + usable[1:][1 - len(self.columns) :]
        return (
            f"pick {self._wanted} by number or name, as in {self.source.path}:{','.join(example)}"
        )

    def _unclear(self, cause: str) -> InputError:
        listed = ", ".join(
            f"{k + 1} {title.text[:40] or f'({cell[:20]}, …)'}"
            for k, (title, cell) in enumerate(zip(self.titles[:40], self.first_row, strict=False))
        )
        cause = f"{cause}. The columns are {listed}; {self._how_to_pick}"
        return self.source.refuse(self.line, cause)
