package safefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// holds checks a file's content, and the number of entries in its folder.
func holds(t *testing.T, path, want string, entries int) {
	t.Helper()
	got, err := os.ReadFile(path)
	must(t, err)
	all, err := os.ReadDir(filepath.Dir(path))
	must(t, err)
	if string(got) != want || len(all) != entries {
		t.Errorf("got %q among %v, want %q among %d", got, all, want, entries)
	}
}

func TestFailureKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan")
	must(t, Check(path))
	must(t, Write(path, text("old")))
	broken := errors.New("broken")
	err := Write(path, func(w io.Writer) error {
		must(t, text(strings.Repeat("new", 10_000))(w))
		return broken
	})
	if !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	must(t, Check(path))
	holds(t, path, "old", 1)
}

func TestNoFileIsMadeUntilTheContentIsReady(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan")
	must(t, Write(path, text("old")))
	must(t, Write(path, func(w io.Writer) error {
		err := text("new")(w)
		holds(t, path, "old", 1)
		return err
	}))
	holds(t, path, "new", 1)
}

func TestFullFolderForTemporaryFilesIsNamed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan.xlsx")
	full := &os.PathError{Op: "write", Path: filepath.Join(os.TempDir(), "excelize-1"), Err: syscall.ENOSPC}
	err := Write(path, func(io.Writer) error { return full })
	if err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path+": no space") || !strings.Contains(err.Error(), "TMPDIR") {
		t.Errorf("got %v", err)
	}
}

func TestUnwritablePathsAreNamed(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{
		dir: "it is a folder", filepath.Join(dir, "missing", "plan"): "create its folder", "": "name is empty",
	} {
		for _, err := range []error{Check(path), Write(path, text("x"))} {
			if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path+":") {
				t.Errorf("%q: got %v, want %q", path, err, want)
			}
		}
	}
}

func TestRedirectedOutputKeepsWhatIsPrinted(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log")
	f, err := os.Create(path)
	must(t, err)
	defer func(old *os.File) { os.Stderr = old }(os.Stderr)
	os.Stderr = f
	must(t, text("before ")(f))
	must(t, Write(path, text("plan")))
	must(t, text(" after")(f))
	must(t, f.Close())
	holds(t, path, "before plan after", 1)
}
