// Command archive builds the release archives of the last commit, with their checksums:
//
//	go run ./internal/app/archive [-out FOLDER] [OS/ARCH]...
//
// It needs only Go and git. The same commit and version of Go give the same bytes.
package main

import (
	"bytes"
	"crypto/sha256"
	"debug/buildinfo"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"time"
)

const program = "./cmd/flowcast"

var allTargets = []string{"darwin/amd64", "darwin/arm64", "linux/amd64", "linux/arm64", "windows/amd64", "windows/arm64"}

// shipped is what an archive takes from the repository, as git's pathspecs. The README links to the docs.
var shipped = []string{"LICENSE", "README.md", "docs", "examples", ":!*.go", ":!*/testdata/*"}

func main() {
	log.SetFlags(0)
	out := flag.String("out", "archives", "the `folder` in which to make one that is named after the version")
	flag.Parse()
	targets := flag.Args()
	if len(targets) == 0 {
		targets = allTargets
	}
	if err := writeArchives(*out, targets); err != nil {
		log.Fatal(err)
	}
}

func writeArchives(out string, targets []string) error {
	scratch, err := os.MkdirTemp("", "flowcast-archive-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	source, err := cloneLastCommit(filepath.Join(scratch, "source"))
	if err != nil {
		return err
	}
	sums := ""
	for _, target := range targets {
		a, err := source.build(target, filepath.Join(scratch, "binary"))
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		name, data, err := a.pack()
		if err != nil {
			return err
		}
		sums += fmt.Sprintf("%x  %s\n", sha256.Sum256(data), name)
		folder := filepath.Join(out, a.version)
		if err := save(folder, name, data); err != nil {
			return err
		}
		if err := save(folder, "SHA256SUMS", []byte(sums)); err != nil {
			return err
		}
		fmt.Println(filepath.Join(folder, name))
	}
	return nil
}

func save(folder, name string, data []byte) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(folder, name), data, 0o666)
}

// clone is a fresh copy of one commit. Building there keeps uncommitted changes out, and lets Go record the commit in the binary.
type clone struct {
	dir       string
	committed time.Time
	shipped   []file
}

func cloneLastCommit(dir string) (*clone, error) {
	root, err := run(".", nil, "git", "rev-parse", "--show-toplevel")
	if err != nil {
		return nil, err
	}
	if _, err := run(".", nil, "git", "clone", "--config", "core.autocrlf=false", "--config", "core.eol=lf", root, dir); err != nil {
		return nil, err
	}
	date, err := run(dir, nil, "git", "log", "-1", "--no-show-signature", "--format=%cI")
	if err != nil {
		return nil, err
	}
	committed, err := time.Parse(time.RFC3339, date)
	if err != nil {
		return nil, err
	}
	names, err := run(dir, nil, "git", append([]string{"ls-files", "-z"}, shipped...)...)
	if err != nil {
		return nil, err
	}
	c := &clone{dir: dir, committed: committed.UTC()}
	for name := range strings.SplitSeq(strings.TrimSuffix(names, "\x00"), "\x00") {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			return nil, err
		}
		c.shipped = append(c.shipped, file{name, 0o644, data})
	}
	return c, nil
}

// build compiles the program for a target, such as linux/amd64, to the path binary.
func (c *clone) build(target, binary string) (*archive, error) {
	system, processor, _ := strings.Cut(target, "/")
	if system == "" || processor == "" {
		return nil, fmt.Errorf("give a target as OS/ARCH, such as %s", allTargets[0])
	}
	// These override the builder's own settings, which could change the bytes or ask for a newer processor.
	env := []string{
		"GOOS=" + system, "GOARCH=" + processor, "CGO_ENABLED=0", "GOAMD64=v1", "GOARM64=v8.0", "GOFLAGS=-trimpath", "GOWORK=off",
	}
	if _, err := run(c.dir, env, "go", "build", "-buildvcs=true", "-ldflags=-s -w", "-o", binary, program); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(binary)
	if err != nil {
		return nil, err
	}
	info, err := buildinfo.Read(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	licences, err := linkedLicences(c.dir, env)
	if err != nil {
		return nil, err
	}
	name := path.Base(program)
	if system == "windows" {
		name += ".exe"
	}
	files := append([]file{{name, 0o755, data}, {"THIRD-PARTY-LICENCES.txt", 0o644, licences}}, c.shipped...)
	return &archive{version: info.Main.Version, system: system, processor: processor, modified: c.committed, files: files}, nil
}

// run returns the output of a command, without the last line end.
func run(dir string, env []string, command string, args ...string) (string, error) {
	var stderr strings.Builder
	cmd := exec.Command(command, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w\n%s", command, args[0], err, &stderr)
	}
	return strings.TrimSuffix(string(output), "\n"), nil
}
