package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"strings"
	"time"
)

// archive is the release for one system and processor.
type archive struct {
	version, system, processor string
	// modified is the time of every file, so that the bytes do not depend on the clock.
	modified time.Time
	files    []file
}

type file struct {
	name string
	mode fs.FileMode
	data []byte
}

// pack returns the archive as a file, which unpacks to one folder of the same name.
func (a *archive) pack() (name string, data []byte, err error) {
	folder := strings.Join([]string{"flowcast", a.version, a.system, a.processor}, "_")
	extension, write := ".tar.gz", a.writeTarGzip
	if a.system == "windows" {
		extension, write = ".zip", a.writeZip
	}
	var buffer bytes.Buffer
	err = write(&buffer, folder)
	return folder + extension, buffer.Bytes(), err
}

func (a *archive) writeTarGzip(out io.Writer, folder string) error {
	compressed := gzip.NewWriter(out)
	w := tar.NewWriter(compressed)
	for _, f := range a.files {
		header := &tar.Header{Name: folder + "/" + f.name, Mode: int64(f.mode), Size: int64(len(f.data)), ModTime: a.modified}
		if err := w.WriteHeader(header); err != nil {
			return err
		}
		if _, err := w.Write(f.data); err != nil {
			return err
		}
	}
	return errors.Join(w.Close(), compressed.Close())
}

func (a *archive) writeZip(out io.Writer, folder string) error {
	w := zip.NewWriter(out)
	for _, f := range a.files {
		header := &zip.FileHeader{Name: folder + "/" + f.name, Method: zip.Deflate, Modified: a.modified}
		header.SetMode(f.mode)
		entry, err := w.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := entry.Write(f.data); err != nil {
			return err
		}
	}
	return w.Close()
}
