package report

import (
	"testing"

	"github.com/flowcast/flowcast"
)

func TestDigitsFitTheInterval(t *testing.T) {
	for _, c := range []struct {
		e               flowcast.Estimate
		value, interval string
	}{
		{about(1279, 0), "1279", ""},
		{about(0, 0), "0", ""},
		{about(0.30000000000000004, 0), "0.3", ""},
		{about(0.001, 0), "0.001", ""},
		{about(123456.25, 0), "123456.25", ""},
		{about(1234567890.4, 0), "1234567890", ""},
		{about(1728.432, 1.3), "1728.4", "1727.1 to 1729.7"},
		{about(1728.432, 7), "1728", "1721 to 1735"},
		{about(1728.432, 400), "1730", "1330 to 2130"},
		{about(0.001728432, 0.0000013), "0.0017284", "0.0017271 to 0.0017297"},
		{about(1728432109, 1.3e6), "1728400000", "1727100000 to 1729700000"},
		{about(-0.01, 0.5), "0.0", "-0.5 to 0.5"},
		{about(14, 1e-13), "14.000000", "14.000000 to 14.000000"},
	} {
		if v, i := value(c.e), interval(c.e); v != c.value || i != c.interval {
			t.Errorf("%+v is written %q, %q; want %q, %q", c.e, v, i, c.value, c.interval)
		}
	}
}

func TestSmallWords(t *testing.T) {
	for _, c := range [][2]string{
		{plusMinus(0.3), "±0.3"}, {plusMinus(0.31), "±0.4"}, {plusMinus(2600), "±3000"}, {plusMinus(0), "±0"},
		{ordinal(91), "91st"}, {ordinal(12), "12th"}, {ordinal(92.5), "92.5th"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
