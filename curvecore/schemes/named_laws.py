"""Formulas from science and engineering, by name: the usual models, and what `find_laws` tries.

No two give the same family of curves. A law often comes with and without a constant, since a
parameter that the data does not need blurs the others.
"""

NAMED_LAWS = {
    # Polynomials and powers
    "Straight line": "a*x+b",
    "Constant": "c",
    "Proportional": "a*x",
    "Parabola": "a*x^2+b*x+c",
    "Square law with offset": "a*x^2+c",
    "Cubic": "a*x^3+b*x^2+c*x+d",
    "Power": "a*x^b",
    "Power with offset": "a*x^b+c",
    "Square root": "a*sqrt(x)+b",
    "Reciprocal": "a/x+b",
    "Logarithm": "a*ln(x)+b",
    # Decays and rises
    "Exponential": "a*exp(-b*x)+c",
    "Exponential without offset": "a*exp(-b*x)",
    "Exponential rise": "a*(1-exp(-x/tau))",
    "Exponential and line": "a*exp(-b*x)+c*x+d",
    "Two exponentials": "a*exp(-b*x)+c*exp(-d*x)",
    "Two exponentials with offset": "a*exp(-b*x)+c*exp(-d*x)+y0",
    "Stretched exponential": "a*exp(-(x/tau)^b)",
    "Hyperbolic decay": "a/(1+b*x)",
    "Arrhenius": "a*exp(-b/x)",
    "Antoine, Vogel–Fulcher": "a*exp(-b/(x+c))",
    "Catenary": "a*cosh((x-x0)/w)+c",
    # Saturations
    "Michaelis–Menten, Langmuir": "a*x/(K+x)",
    "Rational": "(a+b*x)/(1+c*x)",
    "Substrate inhibition": "a*x/(K+x+x^2/Ki)",
    "Hyperbolic tangent": "a*tanh(b*x)",
    "Low pass": "a/sqrt(1+(x/x0)^2)",
    "High pass": "a*x/sqrt(x0^2+x^2)",
    # Sigmoids and dose response
    "Logistic": "a/(1+exp(-k*(x-x0)))+c",
    "Logistic without offset": "a/(1+exp(-k*(x-x0)))",
    "Hill": "a*x^n/(K^n+x^n)",
    "Dose response": "a/(1+(x/K)^n)+c",
    "Gompertz": "a*exp(-b*exp(-c*x))",
    "Weibull": "a*(1-exp(-(x/tau)^k))",
    "Error function": "a*erf((x-x0)/w)+c",
    "Arctangent": "a*atan((x-x0)/w)+c",
    # Peaks
    "Gaussian": "a*exp(-(x-mu)^2/(2*sigma^2))+c",
    "Gaussian without offset": "a*exp(-(x-mu)^2/(2*sigma^2))",
    "Lorentzian": "a/(1+((x-x0)/w)^2)+c",
    "Lorentzian without offset": "a/(1+((x-x0)/w)^2)",
    "Log-normal peak": "a*exp(-ln(x/x0)^2/(2*sigma^2))",
    "Surge": "a*x*exp(-b*x)",
    "Power times exponential": "a*x^n*exp(-b*x)",
    "Rise and decay (Bateman)": "a*(exp(-b*x)-exp(-c*x))",
    "Resonance": "a/sqrt((1-(x/x0)^2)^2+(x/(Q*x0))^2)",
    # Waves
    "Sine": "a*sin(omega*x+phi)+c",
    "Sine without offset": "a*sin(omega*x+phi)",
    "Sine and line": "a*sin(omega*x+phi)+b*x+c",
    "Damped sine": "a*exp(-b*x)*sin(omega*x+phi)+c",
    "Damped sine without offset": "a*exp(-b*x)*sin(omega*x+phi)",
    # Hinges
    "Threshold": "a*max(x-x0,0)+c",
    "Plateau": "a*min(x-x0,0)+c",
    "V": "a*abs(x-x0)+c",
    "Broken line": "a*min(x-x0,0)+b*max(x-x0,0)+c",
}
