// Package dist holds the laws of uncertain times.
//
// A [Law] says how a time varies. Make one with a function such as Lognormal(CV(0.25)),
// or [Parse] it from text such as "lognormal:cv=0.25". [Law.At] joins it with a mean
// and gives a [Distribution] to draw from. No law gives a negative time.
//
// A function that returns a Law alone does not fail at once on a bad value. The law keeps
// the error, and [Law.Validate] returns it, as does the check of any shop that has the law.
package dist

import (
	"fmt"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/problem"
)

type family uint8

const (
	fixed family = iota
	exponential
	lognormal
	uniform
	triangular
	gamma
	weibull
	normal
	pert
	empirical
)

var familyNames = [...]string{
	"fixed", "exponential", "lognormal", "uniform", "triangular", "gamma", "weibull", "normal", "pert", "empirical",
}

func (f family) String() string { return familyNames[f] }

// Law says how a time varies around its mean. It is immutable and as cheap to
// copy as a pointer. The zero Law inherits the law of the level above it, and
// means fixed times where there is none. Compare laws with [Law.Equal].
type Law struct{ p *spec }

type spec struct {
	family family
	spread Spread
	// times are min, likely and max, or the past times in rising order.
	times []float64
	// base is the law at its own mean, or at mean 1. It is unused under sd and vmr.
	base Distribution
	// err is set where a constructor was given a bad value. Only refused is then filled in.
	err error
	// refused is the text of the law that was asked for.
	refused string
}

func invalid(format string, args ...any) error {
	return problem.New(problem.Invalid, "", format, args...)
}

// Empirical is the law that draws one of the past times, each as likely as the next.
func Empirical(times []float64) (Law, error) {
	if len(times) == 0 {
		return Law{}, invalid("an empirical law needs at least one past time, as in empirical:3,4,7")
	}
	s := &spec{family: empirical, times: make([]float64, len(times))}
	for i, t := range times {
		if err := checkAmount(t); err != nil {
			return Law{}, invalid("past time %d %w", i+1, err)
		}
		s.times[i] = math.Abs(t) // drops the sign of −0
	}
	slices.Sort(s.times)
	s.base = empiricalDistribution(s)
	return Law{s}, nil
}

// checkAmount returns an error that reads as the rest of a sentence about x.
func checkAmount(x float64) error {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return fmt.Errorf("is %v; give a finite number", x)
	case x < 0:
		return fmt.Errorf("is negative (%v); give 0 or more", x)
	}
	return nil
}

// Validate returns the error of a law that was made with a bad value, and nil for any other.
func (l Law) Validate() error {
	if l.p == nil {
		return nil
	}
	return l.p.err
}

// IsZero reports whether the law is unset, and so inherits.
func (l Law) IsZero() bool { return l.p == nil }

// IsFixed reports whether every draw equals the mean.
func (l Law) IsFixed() bool { return l.p == nil || l.Scales() && l.p.base.family == fixed }

// Or returns l, or fallback if l is the zero Law.
func (l Law) Or(fallback Law) Law {
	if l.p == nil {
		return fallback
	}
	return l
}

// Equal reports whether the two laws have the same text form.
func (l Law) Equal(other Law) bool {
	a, b := l.p, other.p
	if a == b || a == nil || b == nil {
		return a == b
	}
	return a.refused == b.refused && a.family == b.family && a.spread == b.spread && slices.Equal(a.times, b.times)
}

// Mean returns the law's own mean. Only three-point and empirical laws have one.
func (l Law) Mean() (float64, bool) {
	if l.p == nil || l.p.times == nil {
		return 0, false
	}
	return l.p.base.mean, true
}

// Scales reports whether At(c·mean) is c times At(mean). That holds for every
// law but those with an sd or vmr above 0.
func (l Law) Scales() bool { return l.p == nil || l.p.err == nil && l.p.spread.relative() }

// At returns the distribution of a time with this law and the given mean. A mean
// of 0 is always 0. A law with a mean of its own is scaled to the mean given.
// A spread that the law cannot have at that mean is an error.
func (l Law) At(mean float64) (Distribution, error) {
	if err := checkAmount(mean); err != nil {
		return Distribution{}, invalid("the mean %w", err)
	}
	switch {
	case l.Validate() != nil:
		return Distribution{}, l.Validate()
	case mean == 0:
		return Distribution{}, nil
	case l.IsFixed():
		return Distribution{mean: mean}, nil
	case l.Scales():
		d := l.p.base
		d.mean = mean
		return d, nil
	}
	cv := l.p.spread.cv(mean)
	if !l.p.family.allows(cv) {
		return Distribution{}, invalid("%s is too wide for a mean of %v: %s", l, mean, l.p.family.advice(l.p.spread.kind, mean))
	}
	return withCV(l.p.family, mean, cv), nil
}

// MarshalText writes the form that [Parse] reads, or nothing for the zero Law.
func (l Law) MarshalText() ([]byte, error) { return []byte(l.String()), l.Validate() }

// UnmarshalText reads the law with [Parse]. An error leaves l as it was.
func (l *Law) UnmarshalText(text []byte) error {
	law, err := Parse(string(text))
	if err == nil {
		*l = law
	}
	return err
}
