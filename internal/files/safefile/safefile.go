// Package safefile writes a file whole or not at all.
package safefile

import (
	"bytes"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write is [WriteBytes] for what fill writes. No file is opened until fill has ended, so a program that is
// stopped in a long fill leaves nothing behind. An error of fill's own is returned as it is.
func Write(path string, fill func(io.Writer) error) error {
	var b bytes.Buffer
	if err := fill(&b); err != nil {
		return explainScratch(path, err)
	}
	return WriteBytes(path, b.Bytes())
}

// WriteBytes puts data at path. If the disk fails, what was at path stays, and the error is as [CannotWrite]
// words it. An existing file keeps its permissions, and a symbolic link keeps pointing at it.
// Devices and pipes cannot be replaced, so they are written directly.
func WriteBytes(path string, data []byte) error {
	t, err := locate(path)
	switch {
	case err != nil:
	case t.direct:
		err = t.stream(data)
	default:
		err = t.replace(data)
	}
	return CannotWrite(path, err)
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

func (t target) stream(data []byte) error {
	if t.open != nil {
		_, err := t.open.Write(data)
		return err
	}
	f, err := os.OpenFile(t.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return errors.Join(err, f.Close())
}

func (t target) replace(data []byte) error {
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
	if _, err := f.Write(data); err != nil {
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
