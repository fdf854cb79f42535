"""The field for each kind of option, of a scheme or of an export format."""

from functools import partial

from curvecore.document.typed import option_text, parse_option
from curvecore.schemes.options import Option

from . import fields

_EXAMPLES = {
    "start": "automatic, or a = 1, b = 2",
    "knots": "one for every six points",
    "bounds": "none, or a = 0..1, b = 0..",
}


def option_field(option: Option) -> fields.Field:
    titled = dict(zip(option.choices, option.titles or option.choices))
    parse, write = partial(parse_option, option), partial(option_text, option)
    match option.kind:
        case "choice" | "side":
            return fields.Choice(titled if option.default else {None: "Automatic", **titled})
        case "choices":
            return fields.Several(titled)
        case "flag":
            return fields.Flag()
        case "integer":
            return fields.Integer(int(option.low), int(option.high))
        case "number":
            return fields.Slider(option.low, option.high)
        case "scale":
            return fields.LogSlider()
        case _ if titled:
            field = fields.ChoiceOrTyped(
                titled, parse, write, names_choice=option.kind != "formula"
            )
            field.line.setPlaceholderText(_EXAMPLES.get(option.kind, "automatic"))
            return field
    return fields.Typed(parse, write, _EXAMPLES.get(option.kind, "automatic"))
