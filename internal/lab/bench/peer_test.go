package main

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"
)

func TestRunPeer(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for the peer is a shell script")
	}
	// The stand-in checks what it is given, and puts job B first.
	const script = `#!/bin/sh
[ "$(cat "$2" | tr '\n' /)" = "2 2/9 2/1.5 8/" ] && [ "$8 ${10} ${13}" = "beam 0.5 --certificate" ] || exit 1
echo '{"operations": [{"job_id": 0, "machine_id": 0, "start": 2}, {"job_id": 0, "machine_id": 1, "start": 11},
	{"job_id": 1, "machine_id": 0, "start": 0}, {"job_id": 1, "machine_id": 1, "start": 2}]}' > "${14}"
`
	b := &bench{peer: filepath.Join(t.TempDir(), "peer"), scratch: t.TempDir(), runs: 2}
	if err := os.WriteFile(b.peer, []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	if got, err := b.runPeer("beam", twoJobs(1), time.Second/2, 1); err != nil || got != 12.5 {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := b.runPeer("other", twoJobs(1), time.Second/2, 1); err == nil {
		t.Error("a failure of the peer went unnoticed")
	}
}

func TestParsePeerRefusesBrokenPlans(t *testing.T) {
	for _, text := range []string{
		"", "{}", `{"operations": [{"job_id": 1}]}`, `{"operations": [{"job_id": 1}, {"job_id": 1}]}`,
		`{"operations": [{"job_id": 0}, {"job_id": 2}]}`,
	} {
		if _, err := parsePeer([]byte(text), twoJobs(1)); err == nil {
			t.Errorf("read %q", text)
		}
	}
}
