//go:build unix

package safefile

import (
	"io/fs"
	"os"
	"path/filepath"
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
