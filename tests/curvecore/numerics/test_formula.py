"""The formula parser."""

import math

import numpy as np
import pytest

import curvecore as cc
from curvecore.numerics.evaluation import FUNCTIONS
from curvecore.numerics.formula import HasParametersError, parse_formula
from curvecore.numerics.syntax import Call, Number, Operation, Parameter, Variable, spell
from tests.curvecore.examples import (
    close,
    no_warnings,
)

pytestmark = no_warnings


@pytest.mark.parametrize(
    ("text", "at_two"),
    [
        ("1/(1+25x²)", 1 / 101), ("-x^2", -4), ("2^3^2", 512), ("2^-x", 0.25), ("x**3", 8),
        ("8/x/2", 2), ("1-x-3", -4), ("1/2x", 1), ("2(x+1)(t−1)", 6), ("3×x·2", 12),
        ("1e-1x", 0.2), ("2e", 2 * math.e), (".5π + pi", 1.5 * math.pi), ("9^9^9^9", math.inf),
        ("sin(x)^2 + cos(x)²", 1), ("x" + "+x" * 249, 500), ("1/(x-2)", math.inf),
    ],
)  # fmt: skip
def test_values(text, at_two):
    assert parse_formula(text)(np.array([2.0, 2.0])).tolist() == pytest.approx([at_two] * 2)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions(name):
    by_hand = {"sign": 1, "sinc": math.sin(0.3 * math.pi) / 0.3 / math.pi, "abs": 0.3}
    expected = by_hand.get(name) or getattr(math, name.replace("ln", "log"))(0.3)
    close(parse_formula(f"{name}(x)")(np.array([0.3])), expected)


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("", 1), ("x +", 4), ("(x", 3), ("x)", 2), ("2 3", 3), ("sin x", 5), ("1 + y", 5),
        ("x.real", 2), ("open(x)", 1), ("x[0]", 2), ("1,5", 2), ("(" * 60 + "x", 41),
        ("pow(x)", 6), ("pow(x,1,2)", 8),
    ],
)  # fmt: skip
def test_errors_name_their_position(text, position):
    with pytest.raises(cc.CurveError, match=f"at position {position} "):
        parse_formula(text)


def test_a_very_long_formula_is_refused():
    with pytest.raises(cc.CurveError, match="500 characters"):
        parse_formula("x+" * 300 + "x")


def model(text):
    return parse_formula(text, parameters=True)


def test_the_tree_follows_the_rules_of_arithmetic():
    decay = Operation("*", Operation("-", Number(0), Parameter("b")), Variable())
    assert model("a exp(-b*x) + 2").tree == Operation(
        "+", Operation("*", Parameter("a"), Call("exp", decay)), Number(2)
    )


@pytest.mark.parametrize(
    ("text", "names", "at_two"),
    [
        ("tau*x + b1 + tau", "tau b1", 2 * 2 + 3 + 2),
        ("y = a(x+1)", "a", 6),
        ("f(t) = k_on(t+1) + y0", "k_on y0", 9),
        ("a*e^x + pi", "a", 2 * math.e**2 + math.pi),
        ("d*x + e", "d e", 7),
        ("d*e^x", "d", 2 * math.e**2),
        ("exp(-x/t)", "t", math.exp(-1)),
        ("a*t", "a", 4),
        ("Vmax*x/(K+x)", "Vmax K", 0.8),
        ("arctan[b/x]", "b", math.pi / 4),
        ("2πω x + τ", "ω τ", 8 * math.pi + 3),
    ],
)
def test_unknown_names_are_parameters_in_order(text, names, at_two):
    formula = model(text)
    assert formula.parameters == tuple(names.split())
    close(formula(np.array([2.0]), [2, 3][: len(formula.parameters)]), at_two)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("a*expp(x)", "did you mean exp"),
        ("a*Sin(x)", "did you mean sin"),
        ("a*gamma(x)", r"no function.*gamma\*\("),
        ("ax+b", r"did you mean a\*x"),
        ("a*sinx", r"did you mean sin\(x\)"),
        ("a*X+b", "no variable"),
        ("a*x+y", "y is what the formula gives"),
        ("V = a*x+V", "V is what the formula gives"),
        ("ln(y) = a*x", "must give y itself"),
        ("x(1)*exp(x(2)*xdata)", "call its parameters b"),
        ("a*exp[x)", "expected “]”"),
    ],
)
def test_slips_in_a_model_are_named(text, reason):
    with pytest.raises(cc.CurveError, match=reason):
        model(text)


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("[0]+[1]*exp(-x/[2])", "p0+p1*exp(-x/p2)"),
        ("[1]*TMath::Exp(x*[2])", "p1*exp(x*p2)"),
        ("b(1)+b(2)*exp(-x/b(3))", "b1+b2*exp(-x/b3)"),
        ("beta(1).*x.^2./(beta(2)+x)", "beta1*x^2/(beta2+x)"),
        ("p[0]*np.exp(-p[1]*x**2)+math.pi", "p0*exp(-p1*x^2)+pi"),
        ("scipy.special.erf(2np.power(x, n))", "erf(2*x^n)"),
        ("np.maximum(a, x, 2)", "max(max(a,x),2)"),
        ("V = a*x", "a*x"),
        ("y ~ a*x", "a*x"),
        ("V(I) = a*I+t", "a*x+t"),
        ("f(x, a, b) = pow(x, a)*b", "x^a*b"),
        # These keep the meaning that they have in stored documents.
        ("a(2)+a*x^[2]", "a*2+a*x^2"),
        ("y = A(2)^(x/T)", "A*2^(x/T)"),
        ("a(2)^x+a(3)^x", "a*2^x+a*3^x"),
        ("k(4)pi*x^2+x(2)", "k*4*pi*x^2+x*2"),
        ("b(1)*b(2)^x", "b1*b2^x"),
        ("b(2)+b(3)*x", "b2+b3*x"),
        ("exp[2]*x(2)", "exp(2)*x*2"),
    ],
)
def test_formulas_are_read_as_other_programs_write_them(pasted, plain):
    assert model(pasted).tree == model(plain).tree
    assert model(spell(model(pasted).tree)).tree == model(pasted).tree


def test_the_name_of_a_newer_function_is_a_parameter_unless_it_is_called():
    formula = model("min+(max-min)*max(x,sign)^pow+erf*x+power")
    assert formula.parameters == ("min", "max", "sign", "pow", "erf", "power")
    close(formula(np.array([2.0]), [1, 5, 3, 2, 10, 100]), 157)


def test_numbered_parameters_are_not_numbers_where_there_may_be_none():
    with pytest.raises(HasParametersError):
        parse_formula("[0]+[1]*x")


def test_a_model_is_told_from_a_mistake_where_no_parameters_are_allowed():
    with pytest.raises(HasParametersError, match="unknown name “a” at position 2") as refusal:
        parse_formula(" a*exp(-b*x)")
    assert refusal.value.formula == "a*exp(-b*x)"
    for text in ("expp(x)", "a*(x"):
        with pytest.raises(cc.CurveError) as refusal:
            parse_formula(text)
        assert not isinstance(refusal.value, HasParametersError)


@pytest.mark.parametrize(
    "text",
    [
        *(f"a*{name}(b*x)" for name in FUNCTIONS),
        "a*sinc(b*x/99)",
        "max(a*x,b)*min(b*x,a/4)",
        "(a+x)^(b*x)/(a-b*x) - -a*b*a",
    ],
)
def test_derivatives_match_differences(text):
    formula, x, values = model(text), np.array([0.2, 0.9]), np.array([1.3, 0.7])
    for step, column in zip(1e-6 * np.eye(2), formula.jacobian(x, values).T):
        close(column, (formula(x, values + step) - formula(x, values - step)) / 2e-6, 1e-7)


def test_derivatives_are_zero_where_the_value_is_stuck():
    close(model("a*x^b").jacobian(np.zeros(1), [2, 0.5]), 0)
    close(model("a/(1+exp(b*x))").jacobian(np.array([1e4]), [2, 1]), 0)


@pytest.mark.parametrize(
    ("text", "values", "written"),
    [
        ("a*exp(-b*x)+c", [2, -0.5, -3], "2*exp(0.5*x) - 3"),
        ("a^2-(x-b)/c", [-2, -1, -4], "(-2)^2 - (x + 1)/(-4)"),
        ("y = a sin(2πt)", [1e-20], "1e-20*sin(2*pi*x)"),
    ],
)
def test_numbers_are_put_in_for_parameters(text, values, written):
    assert model(text).with_values(values) == written


def test_written_formulas_have_the_same_values_to_the_last_bit():
    rng, x = np.random.default_rng(0), np.linspace(0.5, 2, 5)

    def random_text(depth):
        if not depth:
            return rng.choice(["x", "a", "b", "-a", "2", "pi"])
        form = rng.choice(["{}+{}", "{}-({})", "({})*{}", "{}/({})", "({})^{}", "-({})*sin({})"])
        return form.format(random_text(depth - 1), random_text(rng.integers(depth)))

    long = "+".join(f"a{k}*x" for k in range(60))
    for text in [long, *(f"x*({random_text(3)})" for _ in range(200))]:
        formula = model(text)
        values = rng.normal(size=len(formula.parameters))
        again = parse_formula(formula.with_values(values))
        np.testing.assert_array_equal(again(x), formula(x, values))


def test_the_rounding_bound_holds_and_is_not_far_off():
    formula, x = parse_formula("1e8*(1 + x/1e8) - 1e8"), np.linspace(0.1, 1, 200)
    errors = np.abs(formula(x) - x)
    assert (errors <= formula.rounding(x)).all()
    assert formula.rounding(x).max() < 4 * errors.max()
