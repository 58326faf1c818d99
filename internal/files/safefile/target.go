package safefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// target is the place that a path stands for.
type target struct {
	path   string      // with symbolic links followed, unless direct
	old    fs.FileInfo // nil for a new file
	direct bool        // cannot be replaced
	open   *os.File    // the standard stream that the path names, if any
}

var (
	errNoName = errors.New("the file name is empty: give one")
	errFolder = errors.New("it is a folder: add a file name")
)

func locate(path string) (target, error) {
	if path == "" {
		return target{}, errNoName
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return target{path: follow(path)}, nil
	case err != nil:
		return target{}, err
	case info.IsDir():
		return target{}, errFolder
	}
	// Where a standard stream is redirected to a file, replacing that file
	// would lose all else that is printed.
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if own, err := stream.Stat(); err == nil && os.SameFile(info, own) {
			return target{direct: true, open: stream}, nil
		}
	}
	if !info.Mode().IsRegular() {
		return target{path: path, direct: true}, nil
	}
	// A rename would replace a read-only file, which its owner does not expect.
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return target{}, err
	}
	return target{path: follow(path), old: info}, f.Close()
}

// follow resolves links in the last element, also to a file that does not exist
// yet. It does not clean the path, since ".." after a linked folder is not lexical.
func follow(path string) string {
	const maxLinks = 255
	for range maxLinks {
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			dir, _ := filepath.Split(path)
			next = dir + next
		}
		path = next
	}
	return path
}
