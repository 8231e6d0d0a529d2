"""The site sets `math` blocks as MathML, which a browser shows with no script."""

from latex2mathml.converter import convert

# Subscripts and brackets need a font that is made for mathematics.
_FONTS = "font-family: 'Cambria Math', 'STIX Two Math', 'DejaVu Math TeX Gyre', math"


def as_mathml(latex: str, *_: object, **__: object) -> str:
    mathml = convert(latex, display="block").replace("<math", f'<math style="{_FONTS}"', 1)
    return f'<p style="overflow: auto hidden; padding: .4em">{mathml}</p>'
