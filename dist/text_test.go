package dist

import (
	"encoding/json"
	"math"
	"regexp"
	"strings"
	"testing"
)

var canonical = map[string]string{
	"":                                  "",
	" ":                                 "",
	"Fixed":                             "fixed",
	" EXPONENTIAL\n":                    "exponential",
	" LogNormal : CV = 25 % ":           "lognormal:cv=0.25",
	"gamma:cv=0.7%":                     "gamma:cv=0.007",
	"gamma:cv=1e1%":                     "gamma:cv=0.1",
	"weibull:vmr=2.0":                   "weibull:vmr=2",
	"normal:sd=1E-12":                   "normal:sd=1e-12",
	"uniform:sd=-0":                     "uniform:sd=0",
	"triangular:sd=.5":                  "triangular:sd=0.5",
	"PERT: max=7, min=2, likely=3":      "pert:min=2,likely=3,max=7",
	"triangular:min=2,likely=3,max=7":   "triangular:min=2,likely=3,max=7",
	"empirical: 7, 3, 1500000":          "empirical:3,7,1500000",
	"empirical:0.30000000000000004":     "empirical:0.30000000000000004",
	"empirical:1e308,1.5e308":           "empirical:1e+308,1.5e+308",
	"pert:min=0,likely=1e308,max=1e308": "pert:min=0,likely=1e+308,max=1e+308",
}

var refused = map[string]string{
	"lognorm:cv=1":                    `unknown law "lognorm"; use one of fixed, exponential, lognormal, uniform`,
	"lognormal":                       "needs a spread, as in lognormal:cv=0.25",
	"lognormal:0.25":                  "needs a spread",
	"lognormal cv=0.25":               "as in lognormal:cv=0.25",
	"triangular":                      "or three points",
	"gamma:mean=3":                    `unknown parameter "mean"`,
	"gamma:cv=1,sd=2":                 "give one spread",
	"gamma:cv=":                       "cv is empty",
	"gamma:cv=0,25":                   "a point for decimals",
	"gamma:cv=1_0":                    "not a number",
	"gamma:cv=NaN":                    "give a finite number",
	"gamma:sd=inf":                    "give a finite number",
	"gamma:sd=1e999":                  "give a finite number",
	"gamma:vmr=-1":                    "vmr is negative",
	"gamma:sd=5%":                     "only cv can be a per cent",
	"gamma:cv=1e60":                   "cv=1e+50",
	"uniform:cv=0.58":                 "cv=0.577",
	"triangular:cv=0.41":              "cv=0.408",
	"normal:cv=1":                     "cv=0.999",
	"exponential:cv=1":                "takes no parameters",
	"pert":                            "three named points",
	"pert:2,3,7":                      "as in pert:min=2,likely=3,max=7",
	"pert:cv=0.2":                     "give min, likely and max",
	"pert:min=2,max=7":                "likely is missing",
	"pert:min=2,min=3":                "min is given twice",
	"pert:min=-2,likely=3,max=7":      "min is negative",
	"triangular:min=4,likely=3,max=7": "min ≤ likely ≤ max",
	"empirical":                       "at least one past time",
	"empirical:3,,4":                  "past time 2 is empty",
	"empirical:3,-4":                  "past time 2 is negative",
}

func TestParse(t *testing.T) {
	for text, want := range canonical {
		if law, err := Parse(text); err != nil || law.String() != want {
			t.Errorf("Parse(%q) = %q, %v; want %q", text, law, err, want)
		}
	}
	for text, want := range refused {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q) fails with %v; want %q", text, err, want)
		}
	}
}

func TestEqualMeansTheSameText(t *testing.T) {
	for a, textA := range canonical {
		for b, textB := range canonical {
			if got := MustParse(a).Equal(MustParse(b)); got != (textA == textB) {
				t.Errorf("%q equals %q: %v", a, b, got)
			}
		}
	}
}

func TestBadNumbersAreRefused(t *testing.T) {
	for _, x := range []float64{-1, math.NaN(), math.Inf(1)} {
		if _, err := (Law{}).At(x); err == nil {
			t.Errorf("At(%v) is accepted", x)
		}
		if _, err := Empirical([]float64{1, x}); err == nil {
			t.Errorf("the past time %v is accepted", x)
		}
	}
}

func TestTheLargestSpreadNamedIsAccepted(t *testing.T) {
	named := regexp.MustCompile(`can have is (\S+);`)
	for _, f := range spreadFamilies {
		for _, kind := range []string{"sd", "vmr"} {
			for _, mean := range []float64{0.001, 1, 7, 123456} {
				_, err := MustParse(f.String() + ":" + kind + "=1e200").At(mean)
				if err == nil {
					t.Fatalf("%s accepts %s=1e200", f, kind)
				}
				d := at(t, f.String()+":"+named.FindStringSubmatch(err.Error())[1], mean)
				if d.cv < 0.99*f.widest() {
					t.Errorf("%v: that is cv %v of %v", err, d.cv, f.widest())
				}
			}
		}
	}
}

func TestJSON(t *testing.T) {
	var got struct {
		Times  Law
		Setups Law `json:",omitzero"`
	}
	const text = `{"Times":"gamma:cv=0.5"}`
	if err := json.Unmarshal([]byte(text), &got); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal([]byte(`{"Times":"gamma"}`), &got); err == nil {
		t.Error("a law without its spread is accepted")
	}
	if back, err := json.Marshal(got); err != nil || string(back) != text {
		t.Errorf("got %s, %v", back, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, texts := range []map[string]string{canonical, refused} {
		for text := range texts {
			f.Add(text, 10.0)
		}
	}
	f.Fuzz(func(t *testing.T, text string, mean float64) {
		law, err := Parse(text)
		if err != nil {
			return
		}
		if back, err := Parse(law.String()); err != nil || !back.Equal(law) || back.String() != law.String() {
			t.Fatalf("%q reads back as %q, %v", law, back, err)
		}
		d, err := law.At(mean)
		if err != nil {
			return
		}
		for _, x := range append(draws(d, 8), d.SD(), d.Quantile(0), d.Quantile(0.3), d.Quantile(1), d.CDF(0), d.CDF(mean)) {
			if !(x >= 0) {
				t.Fatalf("%q at mean %v gives %v", law, mean, x)
			}
		}
	})
}
