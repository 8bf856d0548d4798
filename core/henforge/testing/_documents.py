"""The contracts of reports and table readers."""

from __future__ import annotations

from pathlib import PurePath
from xml.etree import ElementTree

import attrs
from hypothesis import strategies as st

from henforge._engine.components.documents import Report, Sheet, TableReader
from henforge._files.design import design_json
from henforge._files.results import DESIGN_FILE, RUN_FILE
from henforge._model.case import Period
from henforge._model.config import Search
from henforge._model.design import Design
from henforge._model.errors import InputError
from henforge._model.network import Network
from henforge.testing._networks import designs
from henforge.testing._samples import PLAIN, RICH
from henforge.testing._trial import Cases, Trial, for_all, on_trial, require

_MARKUP = "<b>&Ü"


def check_report(report: Report | type[Report], *, cases: Cases = None, examples: int = 5) -> None:
    """It renders the files that it declares, for any design, and leaves the design as it was.

    That takes in infeasible designs, and a network without units. In HTML, SVG and
    XML, the user's names stay text.
    """
    with on_trial(report, "reports") as subject:
        for name in subject.files:
            require(
                name not in (DESIGN_FILE, RUN_FILE)
                and not PurePath(name).is_absolute()
                and ".." not in PurePath(name).parts,
                f"it may not write {name}.",
            )
        trial = Trial.of(subject)

        def render(design: Design) -> None:
            if not trial.objection(design.case):
                _check_rendering(subject, design)

        for design in _sample_designs() if cases is None else ():
            render(design)
        for_all(designs(cases), render, examples)


def _sample_designs() -> list[Design]:
    marked = attrs.evolve(
        RICH,
        name=_MARKUP,
        currency=_MARKUP,
        periods=(RICH.periods[0], Period(_MARKUP)),
        streams=(attrs.evolve(RICH.streams[0], name=_MARKUP), *RICH.streams[1:]),
    )
    bare = Network((), {stream.name: () for stream in PLAIN.streams})
    return [
        Trial.of().design(marked, Search(evaluations=5000)),
        Trial.of().evaluate(PLAIN, bare),
    ]


def _check_rendering(report: Report, design: Design) -> None:
    before = design_json(design)
    files = report.render(design, f"henforge run '{_MARKUP}.toml'" if design.run else None)
    require(design_json(design) == before, "it changed the design.")
    require(set(files) == set(report.files), f"it declares {report.files}, but made {[*files]}.")
    for name, content in files.items():
        require(isinstance(content, bytes) and content, f"{name} must be bytes, and not empty.")
        suffix = PurePath(name).suffix.lower()
        if suffix in (".html", ".svg", ".xml"):
            require(b"<b>&\xc3" not in content, f"{name} takes the user's text for markup.")
        if suffix in (".svg", ".xml"):
            ElementTree.fromstring(content)


def check_table_reader(
    reader: TableReader | type[TableReader], *, sample: bytes | None = None, examples: int = 50
) -> None:
    """Any bytes give sheets of text, numbers and None, or an InputError that names the file.

    `sample` is the content of a good file. It must be read, and is also tried cut and damaged.
    """
    with on_trial(reader, "readers") as subject:
        require(
            isinstance(subject.suffixes, tuple)
            and subject.suffixes
            and all(suffix.startswith(".") and suffix.islower() for suffix in subject.suffixes),
            'its suffixes must be a tuple of endings in lower case, such as (".csv",).',
        )
        name = f"streams{subject.suffixes[0]}"

        def read(content: bytes) -> None:
            try:
                sheets = subject.read(content, name)
            except InputError as error:
                require(name in str(error), f"its message does not name the file: {error}")
                return
            for sheet in sheets:
                require(isinstance(sheet, Sheet), f"it gave {sheet!r} for a Sheet.")
                for cell in (cell for row in sheet.rows for cell in row):
                    require(isinstance(cell, str | int | float | None), f"a cell is {cell!r}.")

        contents = st.binary(max_size=200) | st.text(max_size=200).map(str.encode)
        if sample is not None:
            require(any(sheet.rows for sheet in subject.read(sample, name)), "the sample is empty.")
            read(sample)
            places = st.integers(0, len(sample))
            contents |= places.map(lambda at: sample[:at])
            contents |= places.map(lambda at: sample[:at] + b"\x00\xff" + sample[at + 2 :])
        for_all(contents, read, examples)
