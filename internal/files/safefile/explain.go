package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// mends gives the advice for each cause of a failed write.
var mends = []struct {
	cause error
	mend  string
}{
	{fs.ErrNotExist, "create its folder first, or choose another"},
	{fs.ErrPermission, "make the file and its folder writable, or choose another"},
	{syscall.ENOSPC, "make room on that disk, or write to another"},
	{syscall.EDQUOT, "make room within your quota, or write to another disk"},
	{syscall.EFBIG, "raise the limit on a file's size, or write to another disk"},
	{syscall.EROFS, "choose a folder on a disk that can be written"},
	{syscall.ENOTDIR, "a part of the path is a file, so choose another folder"},
	{syscall.ENAMETOOLONG, "choose a shorter name"},
	{syscall.ELOOP, "mend the symbolic link, or choose another name"},
	{syscall.EPIPE, "keep the program that reads it running, or write to a file"},
}

// otherMend also serves Windows, which has its own codes for a full disk and for a file in use.
const otherMend = "check that the disk has room and that no other program holds the file, or write elsewhere"

// CannotWrite words the system's error from writing to name, with its cause and its mend. It
// drops the path that the system gives, which may be a temporary file's. For nil it returns nil.
func CannotWrite(name string, err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	} else if errors.Is(err, errNoName) || errors.Is(err, errFolder) {
		return fmt.Errorf("cannot write %s: %w", name, err)
	}
	mend := otherMend
	for _, m := range mends {
		if errors.Is(err, m.cause) {
			mend = m.mend
			break
		}
	}
	return fmt.Errorf("cannot write %s: %w: %s", name, err, mend)
}

// explainScratch adds the user's file and the mend to an error in the system's folder for temporary
// files, where a large workbook is put together. It returns any other error as it is.
func explainScratch(name string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok && filepath.Dir(e.Path) == filepath.Clean(os.TempDir()) {
		return fmt.Errorf("cannot write %s: %w in %s: make room there, or set TMPDIR to another folder", name, e.Err, os.TempDir())
	}
	return err
}
