package shopfile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/shopfile"
)

func load(t *testing.T, path, instance string) *shopfile.Source {
	t.Helper()
	src, err := shopfile.Load(path, shopfile.Options{Instance: instance})
	if err != nil {
		t.Fatal(err)
	}
	return src
}

func TestTaillardFromSeeds(t *testing.T) {
	if got := sketch(load(t, "taillard:1", "").Shop); !strings.HasPrefix(got, "M1 M2 M3 M4 M5 | 1 54 79 16 66 58 | 2 83 3 89 58 56 |") {
		t.Errorf("got %s", got)
	}
	if s := load(t, "taillard:120", "").Shop; len(s.Jobs) != 500 || len(s.Stages) != 20 || s.Name != "ta120" || s.Validate() != nil {
		t.Errorf("got %s, %d×%d", s.Name, len(s.Jobs), len(s.Stages))
	}
}

func corpus(t *testing.T) string {
	t.Helper()
	dir := os.Getenv("FLOWCAST_CORPUS")
	if dir == "" {
		t.Skip("FLOWCAST_CORPUS is not set")
	}
	return dir
}

func TestCorpusEqualsTheSeeds(t *testing.T) {
	for file, c := range map[string]struct{ first, shops int }{
		"Ta001.txt": {1, 1}, "tai20_5_0.fsp": {1, 1}, "tai20_20_0.txt": {21, 1},
		"tai20_5.txt": {1, 10}, "tai50_20.txt": {51, 10}, "tai100_20.txt": {81, 10},
	} {
		path := filepath.Join(corpus(t), "taillard", file)
		if src := load(t, path, ""); len(src.Warnings) != min(c.shops-1, 1) {
			t.Errorf("%s: got the warnings %q", file, src.Warnings)
		}
		for i := range c.shops {
			want := load(t, fmt.Sprint("taillard:", c.first+i), "").Shop
			for _, instance := range []string{strconv.Itoa(i + 1), want.Name} {
				if !reflect.DeepEqual(load(t, path, instance).Shop, want) {
					t.Errorf("%s, instance %s is not %s", file, instance, want.Name)
				}
			}
		}
	}
}

func TestCorpusTables(t *testing.T) {
	s := load(t, filepath.Join(corpus(t), "tables", "pandas_index.csv"), "").Shop
	if len(s.Stages) != 20 || s.Jobs[0].Name != "1" || s.Jobs[0].Operations[0].Mean != 38 || *s.Jobs[0].Weight != 4 {
		t.Errorf("got %s", sketch(s))
	}
	s = load(t, filepath.Join(corpus(t), "tables", "no_job_column.csv"), "").Shop
	if !strings.HasPrefix(sketch(s), "Machine_1 Machine_2 Machine_3 | 1 3 2 2 | 2 2 1 4") {
		t.Errorf("got %s", sketch(s))
	}
}
