package cluster

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"os"
	"runtime"
	"strings"
	"time"
)

// A worker says hello every few seconds, and one of the coordinators welcomes it.
// These subjects and the fields "version" must never change: by them any two
// versions tell that they differ.
const (
	helloSubject = "flowcast.hello"
	endSubject   = "flowcast.end"
)

type hello struct {
	Version  string `json:"version"`
	Worker   string `json:"worker"`
	Platform string `json:"platform"`
	Slots    int    `json:"slots"`
}

type welcome struct {
	Version string `json:"version"`
	// Queue is empty for a worker that is refused.
	Queue     string        `json:"queue,omitempty"`
	LostAfter time.Duration `json:"lost_after_ns,omitempty"`
}

// end tells workers that a queue is gone.
type end struct {
	Queue    string `json:"queue"`
	Finished bool   `json:"finished"`
}

const platform = runtime.GOOS + "/" + runtime.GOARCH

// Task is a piece of work.
type Task struct {
	// ID is made of letters, digits and hyphens, as it becomes a key and a subject.
	ID string `json:"id"`
	// Blob is the SHA-256, in hex, of an input that many tasks may share.
	Blob    string          `json:"blob"`
	Payload json.RawMessage `json:"payload"`
}

// Result is what a task gave.
type Result struct {
	ID     string          `json:"id"`
	Output json.RawMessage `json:"output,omitempty"`
	// Error stands in place of Output where the task was given up.
	Error string `json:"error,omitempty"`
}

func hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// Build returns what must be equal on all machines. That is the version, if it is that of a module without
// uncommitted changes. Any other version may stand for different programs, so a hash of this one is added.
func Build(version string) string {
	if strings.HasPrefix(version, "v") && !strings.HasSuffix(version, "+dirty") {
		return version
	}
	path, err := os.Executable()
	if err != nil {
		return version
	}
	program, err := os.ReadFile(path)
	if err != nil {
		return version
	}
	return version + " build " + hash(program)[:12]
}
