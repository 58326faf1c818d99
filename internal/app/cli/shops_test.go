package cli

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestByteOrderMarkGoesToFilesAndNotToPipes(t *testing.T) {
	const table = "job,Cut\n'=Tür,1\n"
	convertTo := func(stdout io.Writer) {
		args := []string{"convert", "-", "-", "--to", "csv"}
		if status := Run(t.Context(), args, strings.NewReader(table), stdout, t.Output()); status != 0 {
			t.Fatalf("got status %d", status)
		}
	}
	var pipe strings.Builder
	if convertTo(&pipe); pipe.String() != table {
		t.Errorf("a pipe got %q", &pipe)
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "shop.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	convertTo(file)
	if got, err := os.ReadFile(file.Name()); string(got) != "\ufeff"+table {
		t.Errorf("a file got %q, %v", got, err)
	}
}

func TestFailedPrintOfAShopHasAMend(t *testing.T) {
	for _, args := range [][]string{{"convert", "taillard:1", "-", "--to", "csv"}, {"generate"}} {
		var stderr strings.Builder
		status := Run(t.Context(), args, nil, fullDisk{}, &stderr)
		if status != exitFailed || !strings.Contains(stderr.String(), "cannot write standard output: no space left: check that the disk") {
			t.Errorf("%s: got status %d and %q", args[0], status, &stderr)
		}
	}
}
