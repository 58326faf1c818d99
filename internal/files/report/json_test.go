package report

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

func TestJSONLayoutChangesNoValue(t *testing.T) {
	pieces := []string{`"`, `\`, `\"`, ",", ":", "{", "}", "[", "]", " ", "<", "é", "\u009b", "\x7f", "\n", strings.Repeat("x", 60)}
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		names := make([]string, 1+random.IntN(6))
		for j := range names {
			for range 1 + random.IntN(8) {
				names[j] += pieces[random.IntN(len(pieces))]
			}
		}
		r := sample(names, 1)
		r.Warnings = names
		var laidOut bytes.Buffer
		if err := WriteJSON(&laidOut, r, Options{}); err != nil {
			t.Fatal(err)
		}
		plain, err := json.Marshal(r)
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(decode(t, laidOut.Bytes()), decode(t, plain)) {
			t.Fatalf("got\n%s\nwant the values of\n%s", &laidOut, plain)
		}
	}
}

func decode(t *testing.T, data []byte) (v any) {
	t.Helper()
	if err := json.Unmarshal(data, &v); err != nil {
		t.Fatalf("%v in\n%s", err, data)
	}
	return v
}

func TestJSONGolden(t *testing.T) {
	r := sample(fourJobs, 0)
	r.Shop = nil // its format is tested with the shop
	var b bytes.Buffer
	if err := WriteJSON(&b, r, Options{}); err != nil {
		t.Fatal(err)
	}
	golden(t, "fixed.json", b.Bytes())
}

func TestJSONWritesNothingOfAResultThatItCannotHold(t *testing.T) {
	r := sample(fourJobs, 1)
	r.LowerBound = math.NaN()
	var b bytes.Buffer
	if err := WriteJSON(&b, r, Options{}); err == nil || b.Len() > 0 {
		t.Errorf("got the error %v and %d bytes", err, b.Len())
	}
}
