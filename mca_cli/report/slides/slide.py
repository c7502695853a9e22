"""An empty deck in the house style, and slides with a title. Lengths are in PowerPoint's EMU."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import PP_ALIGN
from pptx.util import Inches, Pt

from mca_cli.report.analysis import Statement
from mca_cli.report.safe_text import harmless
from mca_cli.spec.author import Report

INK = "#1f2933"
_ACCENT = "#00629b"
_WIDESCREEN = Inches(13.333), Inches(7.5)
_MARGIN = 0.045  # of the slide's width
_TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
_FOOTERS = (PP_PLACEHOLDER.DATE, PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER)
_LONG_TITLE = 60  # characters


class Box(NamedTuple):
    left: int
    top: int
    width: int
    height: int

    def split(self, share: float) -> tuple["Box", "Box"]:
        """Side by side."""
        first = round(self.width * share)
        gap = Inches(0.2)
        second = Box(self.left + first + gap, self.top, self.width - first - gap, self.height)
        return self._replace(width=first), second


def rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour.lstrip("#").upper())  # type: ignore[no-untyped-call]


class Deck:
    def __init__(self, template: Any | None, report: Report) -> None:
        self.has_template = template is not None
        self.presentation: Any = template or Presentation()
        self.font = report.font
        self.accent = report.colors[0] if report.colors else _ACCENT
        if template is None:
            self.presentation.slide_width, self.presentation.slide_height = _WIDESCREEN
            properties = self.presentation.core_properties
            properties.title = properties.author = properties.last_modified_by = ""
            properties.comments = ""
            properties.created = properties.modified = datetime(2000, 1, 1)
        self._remove_slides()
        width = self.presentation.slide_width or _WIDESCREEN[0]
        height = self.presentation.slide_height or _WIDESCREEN[1]
        margin = round(_MARGIN * width)
        self.body = Box(margin, round(0.19 * height), width - 2 * margin, round(0.74 * height))

    def add_title_slide(self, title: str, subtitle: str) -> Any:
        slide = self.presentation.slides.add_slide(self.presentation.slide_layouts[0])
        upper = self.body._replace(top=round(1.5 * self.body.top), height=self.body.height // 4)
        self._set_title(slide, title, upper, 38)
        lower = upper._replace(top=upper.top + upper.height)
        others = [shape for shape in slide.placeholders if shape != slide.shapes.title]
        if self.has_template and others and others[0].has_text_frame:
            others.pop(0).text_frame.text = subtitle
        else:
            self.add_text(slide, lower, [Statement("", subtitle)], size=17)
        _remove(others)
        return slide

    def add_slide(self, title: str) -> Any:
        layouts = list(self.presentation.slide_layouts)
        slide = self.presentation.slides.add_slide(min(layouts, key=_clutter))
        _remove([shape for shape in slide.placeholders if shape != slide.shapes.title])
        box = self.body._replace(top=self.body.top // 5, height=round(0.75 * self.body.top))
        self._set_title(slide, title, box, 22 if len(title) > _LONG_TITLE else 28)
        return slide

    def add_text(self, slide: Any, box: Box, paragraphs: Sequence[Statement], size: float) -> None:
        frame = slide.shapes.add_textbox(*box).text_frame
        frame.word_wrap = True
        for number, (topic, text) in enumerate(paragraphs):
            paragraph = frame.add_paragraph() if number else frame.paragraphs[0]
            paragraph.space_after = Pt(0.6 * size)
            if topic:
                self.add_run(paragraph, f"{topic}. ", size, bold=True)
            self.add_run(paragraph, text, size)

    def add_run(self, paragraph: Any, text: str, size: float, bold: bool = False) -> Any:
        run = paragraph.add_run()
        run.text = harmless(text)
        run.font.size = Pt(size)
        run.font.bold = bold
        run.font.name = self.font
        return run

    def add_notes(self, slide: Any, lines: Sequence[str]) -> None:
        if lines and (frame := slide.notes_slide.notes_text_frame):
            frame.text = "\n".join(map(harmless, lines))

    def _set_title(self, slide: Any, title: str, box: Box, size: float) -> None:
        shape = slide.shapes.title
        if shape is not None and self.has_template:
            shape.text = title
            return
        if shape is None:
            shape = slide.shapes.add_textbox(*box)
        shape.left, shape.top, shape.width, shape.height = box
        paragraph = shape.text_frame.paragraphs[0]
        paragraph.alignment = PP_ALIGN.LEFT
        self.add_run(paragraph, title, size, bold=True).font.color.rgb = rgb(self.accent)

    def _remove_slides(self) -> None:
        """A template's own slides are only examples. The library has no call for this."""
        listed = self.presentation.slides._sldIdLst
        for entry in list(listed):
            self.presentation.part.drop_rel(entry.rId)
            listed.remove(entry)


def _clutter(layout: Any) -> tuple[bool, int]:
    """Least for the layout that has a title and nothing else."""
    kinds = [shape.placeholder_format.type for shape in layout.placeholders]
    return PP_PLACEHOLDER.TITLE not in kinds, sum(k not in (*_TITLES, *_FOOTERS) for k in kinds)


def _remove(shapes: Sequence[Any]) -> None:
    for shape in shapes:
        shape.element.getparent().remove(shape.element)
