"""The site sets `math` blocks as MathML, which a browser shows with no script."""

from latex2mathml.converter import convert


def as_mathml(latex: str, *_: object, **__: object) -> str:
    return f'<p style="overflow: auto hidden; padding: .4em">{convert(latex, display="block")}</p>'
