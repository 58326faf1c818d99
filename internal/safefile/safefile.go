// Package safefile writes a file whole or not at all.
package safefile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives fill a writer, and puts what it wrote at path. If fill or the
// disk fails, what was at path stays. An existing file keeps its permissions,
// and a symbolic link keeps pointing at it. Devices and pipes cannot be
// replaced, so they are written directly. An error of fill's own is returned as it is,
// and one of the disk as [CannotWrite] words it.
func Write(path string, fill func(io.Writer) error) error {
	t, err := locate(path)
	if err != nil {
		return CannotWrite(path, err)
	}
	var fillErr error
	buffered := func(f *os.File) error {
		w := bufio.NewWriter(f)
		if err := fill(w); err != nil {
			// A bufio.Writer keeps its first error, and an empty write asks for it.
			if _, diskErr := w.Write(nil); diskErr != nil {
				return diskErr
			}
			fillErr = err
			return err
		}
		return w.Flush()
	}
	if t.direct {
		err = t.stream(buffered)
	} else {
		err = t.replace(buffered)
	}
	if fillErr != nil {
		return explainScratch(path, fillErr)
	}
	return CannotWrite(path, err)
}

// WriteBytes is [Write] for data that is at hand.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Check reports why Write would fail at path, as far as that can be known
// beforehand. It leaves nothing behind.
func Check(path string) error {
	t, err := locate(path)
	if err != nil || t.direct {
		// Opening a pipe would wait for its reader, and closing it would end the stream.
		return CannotWrite(path, err)
	}
	f, err := t.temporary()
	if err != nil {
		return CannotWrite(path, err)
	}
	return CannotWrite(path, errors.Join(f.Close(), os.Remove(f.Name())))
}

func (t target) stream(write func(*os.File) error) error {
	if t.open != nil {
		return write(t.open)
	}
	f, err := os.OpenFile(t.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return errors.Join(write(f), f.Close())
}

func (t target) replace(write func(*os.File) error) error {
	f, err := t.temporary()
	if err != nil {
		return err
	}
	defer func() {
		// Both fail harmlessly after the rename.
		_ = f.Close()
		_ = os.Remove(f.Name())
	}()
	if t.old != nil {
		// Some file systems have no permissions to set.
		_ = f.Chmod(t.old.Mode().Perm())
	}
	if err := write(f); err != nil {
		return err
	}
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), t.path)
}

// temporary creates a file beside the target, so that the rename stays on one
// file system. Unlike os.CreateTemp it leaves a new file's permissions to the umask.
func (t target) temporary() (*os.File, error) {
	perm := fs.FileMode(0o666)
	if t.old != nil {
		perm = t.old.Mode().Perm()
	}
	dir, _ := filepath.Split(t.path)
	return os.OpenFile(dir+".flowcast-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
}
