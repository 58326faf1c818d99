package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"
)

var committed = time.Date(2027, 3, 1, 8, 0, 0, 0, time.UTC)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, name string, info fs.FileInfo, content io.Reader) file {
	if !info.ModTime().Equal(committed) {
		t.Errorf("%s has the time %v", name, info.ModTime())
	}
	data, err := io.ReadAll(content)
	check(t, err)
	return file{name, info.Mode(), data}
}

func readTarGzip(t *testing.T, data []byte) (files []file) {
	plain, err := gzip.NewReader(bytes.NewReader(data))
	check(t, err)
	r := tar.NewReader(plain)
	for {
		header, err := r.Next()
		if errors.Is(err, io.EOF) {
			return files
		}
		check(t, err)
		files = append(files, readFile(t, header.Name, header.FileInfo(), r))
	}
}

func readZip(t *testing.T, data []byte) (files []file) {
	r, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	check(t, err)
	for _, f := range r.File {
		content, err := f.Open()
		check(t, err)
		files = append(files, readFile(t, f.Name, f.FileInfo(), content))
	}
	return files
}

func TestAnArchiveUnpacksToOneFolder(t *testing.T) {
	for _, c := range []struct {
		system, folder, extension string
		read                      func(*testing.T, []byte) []file
	}{
		{"darwin", "flowcast_v1.2.3_darwin_arm64", ".tar.gz", readTarGzip},
		{"windows", "flowcast_v1.2.3_windows_arm64", ".zip", readZip},
	} {
		files := func(folder string) []file {
			return []file{{folder + "flowcast", 0o755, []byte("code")}, {folder + "examples/a.csv", 0o644, []byte("job,Cut")}}
		}
		a := archive{version: "v1.2.3", system: c.system, processor: "arm64", modified: committed, files: files("")}
		name, data, err := a.pack()
		check(t, err)
		if got := c.read(t, data); name != c.folder+c.extension || !reflect.DeepEqual(got, files(c.folder+"/")) {
			t.Errorf("%s holds %v", name, got)
		}
	}
}

func moduleWith(packages []string, names ...string) module {
	files := fstest.MapFS{}
	for _, name := range names {
		files[name] = &fstest.MapFile{Data: []byte("text of " + name)}
	}
	return module{files, packages}
}

func TestOnlyTheLicencesOfLinkedCodeAreTaken(t *testing.T) {
	want := []string{"LICENSE-SIL", "NOTICE.txt", "THIRD_PARTY_LICENSES/Sun", "UNLICENSE", "s2/LICENSE", "s2/hash/COPYING"}
	others := []string{"README.md", "license.go", "s/LICENSE", "s2/cmd/LICENSE", "testdata/LICENSE"}
	got, err := moduleWith([]string{"s2/hash"}, slices.Concat(want, others)...).licenceFiles()
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestEveryModuleNeedsALicence(t *testing.T) {
	modules := map[string]module{"github.com/golang/freetype": moduleWith(nil, "LICENSE")}
	text, err := joinLicences(modules)
	if err != nil || !bytes.Contains(text, []byte("text of LICENSE")) || !bytes.Contains(text, []byte("FreeType Team")) {
		t.Errorf("got %q, %v", text, err)
	}
	modules["example.com/bare"] = moduleWith(nil, "README.md")
	if _, err := joinLicences(modules); err == nil || !strings.Contains(err.Error(), "example.com/bare has no licence") {
		t.Errorf("got %v", err)
	}
}
