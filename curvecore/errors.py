"""The one exception that every refusal uses."""


class CurveError(ValueError):
    """A refusal whose text is fit to show a user."""
