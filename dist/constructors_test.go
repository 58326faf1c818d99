package dist

import (
	"encoding/json"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/problem"
)

func TestConstructorsGiveEveryLawOfTheTextForm(t *testing.T) {
	for text, law := range map[string]Law{
		"fixed":                           Fixed(),
		"exponential":                     Exponential(),
		"lognormal:cv=0.3333333333333333": Lognormal(CV(1.0 / 3)),
		"lognormal:cv=0":                  Lognormal(Spread{}),
		"gamma:vmr=2":                     Gamma(VMR(2)),
		"weibull:sd=1e-09":                Weibull(SD(1e-9)),
		"normal:sd=3":                     Normal(SD(3)),
		"uniform:cv=0.5":                  Uniform(CV(0.5)),
		"triangular:cv=0.4":               Triangular(CV(0.4)),
		"triangular:min=2,likely=3,max=7": TriangularPoints(2, 3, 7),
		"pert:min=0,likely=3,max=1e+20":   PERT(0, 3, 1e20),
	} {
		if law.Validate() != nil || law.String() != text || !law.Equal(MustParse(text)) {
			t.Errorf("%s: got %s, %v", text, law, law.Validate())
		}
	}
}

func TestABadValueIsAnErrorWhereverTheLawIsUsed(t *testing.T) {
	for want, law := range map[string]Law{
		"cv is negative":       Lognormal(CV(-1)),
		"sd is NaN":            Gamma(SD(math.NaN())),
		"vmr is +Inf":          Weibull(VMR(math.Inf(1))),
		"can have is cv=0.577": Uniform(CV(0.6)),
		"out of order":         PERT(3, 2, 7),
		"min is negative":      TriangularPoints(-1, 2, 7),
	} {
		_, atOne := law.At(1)
		_, atZero := law.At(0)
		_, asJSON := json.Marshal(law)
		for _, err := range []error{law.Validate(), atOne, atZero, asJSON} {
			if !errors.Is(err, problem.ErrInput) || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", law, err, want)
			}
		}
		if law.IsZero() || law.IsFixed() || law.Equal(Fixed()) {
			t.Errorf("%s passes for fixed times", law)
		}
	}
}
