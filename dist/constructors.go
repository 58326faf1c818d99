package dist

import "fmt"

// Fixed is the law of a time that always equals its mean. Unlike the zero Law, it does not inherit.
func Fixed() Law { return construct(fixed.String()) }

// Exponential is the law whose standard deviation equals its mean.
func Exponential() Law { return construct(exponential.String()) }

// Lognormal is the law of a time whose logarithm is normal. It has a long tail to the right.
func Lognormal(s Spread) Law { return withSpread(lognormal, s) }

// Gamma is the gamma law with the shape 1/cv².
func Gamma(s Spread) Law { return withSpread(gamma, s) }

// Weibull is the Weibull law whose shape gives the spread.
func Weibull(s Spread) Law { return withSpread(weibull, s) }

// Normal is the normal law cut off at 0, with the mean and the spread that it has after the cut. Its cv must be under 1.
func Normal(s Spread) Law { return withSpread(normal, s) }

// Uniform is the law that is flat around the mean. Its cv can be at most 1/√3, or 0.577.
func Uniform(s Spread) Law { return withSpread(uniform, s) }

// Triangular is the symmetric triangle around the mean. Its cv can be at most 1/√6, or 0.408.
func Triangular(s Spread) Law { return withSpread(triangular, s) }

// TriangularPoints is the triangle from least to most with its peak at likely. Its mean is (least + likely + most)/3.
func TriangularPoints(least, likely, most float64) Law {
	return withPoints(triangular, least, likely, most)
}

// PERT is the beta law from least to most with its peak at likely. Its mean is (least + 4·likely + most)/6.
func PERT(least, likely, most float64) Law { return withPoints(pert, least, likely, most) }

func withSpread(f family, s Spread) Law { return construct(f.String() + ":" + s.String()) }

func withPoints(f family, least, likely, most float64) Law {
	return construct(fmt.Sprintf("%s:min=%s,likely=%s,max=%s", f, formatNumber(least), formatNumber(likely), formatNumber(most)))
}

// construct goes through the text form, which loses no digit, so that both ways to a law have the same checks.
func construct(text string) Law {
	law, err := Parse(text)
	if err != nil {
		return Law{&spec{refused: text, err: err}}
	}
	return law
}
