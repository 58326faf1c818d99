package cluster

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/problem"
)

// These tests open no socket.

func TestListeningOffLoopbackNeedsAToken(t *testing.T) {
	for address, needs := range map[string]bool{
		"127.0.0.1:4222": false, "127.8.0.1:0": false, "[::1]:4222": false, "localhost:4222": false, "nats://127.0.0.1:1": false,
		":4222": true, "0.0.0.0:4222": true, "[::]:4222": true, "192.0.2.1:4222": true,
		"lab.example:4222": true, "localhost.example:1": true,
	} {
		if _, err := (Access{}).CheckListen(address); errors.Is(err, problem.ErrInput) != needs {
			t.Errorf("%s without a token: got %v", address, err)
		}
		if warning, err := (Access{Token: "t"}).CheckListen(address); err != nil || (warning != "") != needs {
			t.Errorf("%s with a token: got %q, %v", address, warning, err)
		}
	}
	for _, address := range []string{"4222", "localhost", "localhost:-1", "localhost:70000", "localhost:http"} {
		if _, err := (Access{Token: "t"}).CheckListen(address); !errors.Is(err, problem.ErrInput) {
			t.Errorf("%s: got %v", address, err)
		}
	}
}

func TestJoiningOffLoopbackNeedsALogin(t *testing.T) {
	for _, c := range []struct {
		urls   string
		access Access
		want   string
	}{
		{"nats://127.0.0.1:4222,localhost:4223", Access{}, "<nil>"},
		{"nats://127.0.0.1:4222, lab.example", Access{}, "needs a token"},
		{"tls://lab.example", Access{}, "needs a token"},
		{"nats://@lab.example", Access{}, "needs a token"},
		{"nats://lab.example", Access{Token: "t"}, "unencrypted"},
		{"tls://lab.example", Access{Credentials: "lab.creds"}, "<nil>"},
		{"tls://ann:hidden@lab.example", Access{}, "<nil>"},
		{"http://ann:hidden@lab.example", Access{}, "takes a URL"},
		{"localhost", Access{Cert: "cert.pem"}, "go together"},
		{"localhost", Access{CA: "access.go"}, "no certificate"},
	} {
		warning, err := c.access.CheckURLs(c.urls)
		got := warning + fmt.Sprint(err)
		if !strings.Contains(got, c.want) || c.want == "<nil>" && warning != "" || strings.Contains(got+hosts(c.urls), "hidden") {
			t.Errorf("%s: got %q, want %q", c.urls, got, c.want)
		}
	}
}

func TestBuildTellsUnreleasedProgramsApart(t *testing.T) {
	for version, hashed := range map[string]bool{"v1.2.3": false, "v1.2.3+dirty": true, "(devel)": true, "ab250df5c1e0": true} {
		if got := Build(version); strings.HasPrefix(got, version+" build ") != hashed || !hashed && got != version {
			t.Errorf("%s gives %q", version, got)
		}
	}
}
