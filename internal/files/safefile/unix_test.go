//go:build unix

package safefile

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestLinksAndPermissionsStay(t *testing.T) {
	dir := t.TempDir()
	link, path := filepath.Join(dir, "link"), filepath.Join(dir, "plan")
	must(t, os.Symlink("plan", link))
	must(t, Write(link, text("first")))
	must(t, os.Chmod(path, 0o660))
	must(t, Write(link, text("second")))
	holds(t, path, "second", 2)
	if info, err := os.Stat(path); err != nil || info.Mode() != 0o660 {
		t.Errorf("got %v, %v", info, err)
	}
	if to, err := os.Readlink(link); to != "plan" {
		t.Errorf("the link points at %q: %v", to, err)
	}
}

func TestReadOnlyFileIsRefused(t *testing.T) {
	if os.Getuid() == 0 {
		t.Skip("root may write anything")
	}
	path := filepath.Join(t.TempDir(), "plan")
	must(t, os.WriteFile(path, []byte("old"), 0o400))
	if Check(path) == nil || Write(path, text("new")) == nil {
		t.Error("no error")
	}
	holds(t, path, "old", 1)
}

func TestPipeIsWrittenDirectly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	must(t, Check(path))
	got := make(chan []byte, 1)
	go func() {
		data, _ := os.ReadFile(path)
		got <- data
	}()
	must(t, Write(path, text("plan")))
	if info, err := os.Stat(path); err != nil || info.Mode().Type() != fs.ModeNamedPipe {
		t.Fatalf("the pipe was replaced: %v", err)
	}
	if data := <-got; string(data) != "plan" {
		t.Errorf("got %q", data)
	}
}

// A limit on the size of files fails a write half way, as a full disk does.
func TestFailedDiskIsToldByTheUsersName(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan")
	must(t, Write(path, text("old")))
	var old syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &old))
	const most = 1 << 20
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: most, Max: old.Max}))
	err := Write(path, text(strings.Repeat("x", 2*most)))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &old))
	if want := "cannot write " + path + ": file too large: raise the limit"; err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
	holds(t, path, "old", 1)
}

func TestWriteErrorsHaveAMend(t *testing.T) {
	dir := t.TempDir()
	must(t, Write(filepath.Join(dir, "file"), text("x")))
	must(t, os.Symlink("ring", filepath.Join(dir, "ring")))
	cases := map[string]string{
		filepath.Join(dir, "file", "plan"):           "a part of the path is a file",
		filepath.Join(dir, strings.Repeat("n", 300)): "choose a shorter name",
		filepath.Join(dir, "ring"):                   "mend the symbolic link",
	}
	if _, err := os.Stat("/dev/full"); err == nil {
		cases["/dev/full"] = "/dev/full: no space left on device: make room"
	}
	for path, want := range cases {
		for _, size := range []int{1, 100_000} {
			err := Write(path, text(strings.Repeat("x", size)))
			if err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path+": ") || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}
