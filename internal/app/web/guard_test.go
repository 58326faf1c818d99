package web

import (
	"archive/zip"
	"bytes"
	"html"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestWhoIsAdmitted(t *testing.T) {
	const token = "a-token-for-the-test"
	open, locked := serve(t, Config{}), serve(t, Config{Token: token, Hosts: []string{"planning.example"}})
	bearer := []string{"Authorization", "Bearer " + token}
	named := []string{"Host", "Planning.example", "Origin", "https://planning.example"}
	for name, test := range map[string]struct {
		c       client
		headers []string
		want    int
	}{
		"a program":               {open, nil, 200},
		"the page":                {open, []string{"Origin", open.url, "Sec-Fetch-Site", "same-origin"}, 200},
		"localhost by a tunnel":   {open, []string{"Host", "localhost:9000", "Origin", "http://localhost:9000"}, 200},
		"IPv6 loopback":           {open, []string{"Host", "[::1]:9000"}, 200},
		"a rebound name":          {open, []string{"Host", "other.example", "Origin", "http://other.example"}, 403},
		"a name like localhost":   {open, []string{"Host", "localhost.other.example"}, 403},
		"an address, no token":    {open, []string{"Host", "192.0.2.1"}, 403},
		"another origin":          {open, []string{"Origin", "http://other.example"}, 403},
		"another port":            {open, []string{"Origin", "http://127.0.0.1:1"}, 403},
		"a sandboxed frame":       {open, []string{"Origin", "null"}, 403},
		"another site's image":    {open, []string{"Sec-Fetch-Site", "cross-site"}, 403},
		"no token":                {locked, nil, 401},
		"a wrong token":           {locked, []string{"Authorization", "Bearer " + token[1:]}, 401},
		"the token":               {locked, bearer, 200},
		"a name that was given":   {locked, append(named, bearer...), 200},
		"an address, with token":  {locked, append([]string{"Host", "192.0.2.1:8421"}, bearer...), 200},
		"a name that was not":     {locked, append([]string{"Host", "other.example"}, bearer...), 403},
		"another origin, a token": {locked, append([]string{"Origin", "http://other.example"}, bearer...), 403},
	} {
		get := test.c.call("GET", "/api/v1", nil, test.headers...)
		post := test.c.call("POST", "/api/v1/read", object{"file": object{"text": "job,Cut\nA,1"}}, test.headers...)
		if get.Code != test.want || post.Code != test.want {
			t.Errorf("%s: got %d and %d, want %d", name, get.Code, post.Code, test.want)
		}
	}
	open.want(http.StatusUnsupportedMediaType, "POST", "/api/v1/solve", quick("job,Cut\nA,1"), "Content-Type", "text/plain")
	open.want(http.StatusForbidden, "GET", "/", nil, "Host", "other.example")
	locked.want(http.StatusUnauthorized, "GET", "/page/../api/v1", nil)
	policy := locked.want(http.StatusOK, "GET", "/", nil).Header.Get("Content-Security-Policy")
	if !strings.Contains(policy, "frame-ancestors 'none'") {
		t.Errorf("another site could frame the page: %q", policy)
	}
}

func TestNoRequestNamesAFile(t *testing.T) {
	c := serve(t, Config{})
	path := filepath.Join(t.TempDir(), "jobs.csv")
	if err := os.WriteFile(path, []byte("job,Cut\nA,1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, f := range []object{{"name": path}, {"text": path}, {"name": "taillard:1"}, {"text": "taillard:1"}} {
		if got := c.read(f); got.Shop != nil || got.Error == nil {
			t.Errorf("%v gave a shop", f)
		}
	}
	c.want(http.StatusBadRequest, "POST", "/api/v1/read", object{"file": object{"path": path}})
	id := c.solve(quick("job,Cut\nA,1\n")).ID
	for _, path := range []string{
		"/page/..%2fserver.go", "/server.go", "/api/v1/examples/..%2fgo.mod", "/api/v1/examples/embed.go", at(id, "..%2fplan.csv"),
	} {
		c.want(http.StatusNotFound, "GET", path, nil)
	}
}

func TestRequestsAreBounded(t *testing.T) {
	c := serve(t, Config{})
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/sheet.xml", UncompressedSize64: mostUnpackedBytes + 1})
	if err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	one := object{"text": "job,Cut\nA,1\n"}
	table := func(text string) object { return object{"file": object{"text": text}} }
	with := func(part, name string, value any) object { return object{"file": one, part: object{name: value}} }
	for _, test := range []struct {
		body any
		want int
		says string
	}{
		{strings.Repeat(" ", mostRequestBytes+1), 413, "request is too large"},
		{table(strings.Repeat("x", mostFileBytes+1)), 413, "bytes in the file"},
		{object{"file": object{"data": packed.Bytes()}}, 413, "unpacked"},
		{table("job" + strings.Repeat(",M", 2000) + strings.Repeat("\nA,1", 2000)), 413, "cells"},
		{table(`{"jobs":[{}` + strings.Repeat(",{}", mostObjects) + "]}"), 413, "JSON objects"},
		{table(jobs(1, mostJobs+1, 1)), 413, "2001 jobs"},
		{table(jobs(1, mostJobs, 26)), 413, "operations"},
		{table("job,Cut\n" + strings.Repeat("n", mostNameBytes+1) + ",1"), 413, "one name"},
		{with("shop", "machines", []int{mostMachines + 1}), 413, "machines"},
		{with("shop", "machines", []int{1, 1}), 422, "one for each stage"},
		{with("shop", "machines", []int{0}), 422, "1 or more"},
		{with("shop", "factory", "North"), 422, "no factories"},
		{with("shop", "shifts", "sometimes"), 422, "sometimes"},
		{with("shop", "times", "bell"), 400, "bell"},
		{with("options", "seconds", 301), 422, "0 to 300"},
		{with("options", "seconds", -1e300), 422, "0 to 300"},
		{with("options", "effort", 101), 422, "effort"},
		{with("options", "runs", 100_001), 422, "runs"},
		{with("options", "runs", "many"), 400, "options.runs"},
		{with("options", "front_size", 51), 422, "front_size"},
		{with("options", "threads", 1000), 400, "threads"},
		{with("options", "params", object{}), 400, "params"},
		{"{} {}", 400, "follows"},
		{"", 400, "JSON object"},
		{"{}", 422, "empty"},
	} {
		if got := c.call("POST", "/api/v1/solve", test.body); got.Code != test.want || !strings.Contains(got.Error.Message, test.says) {
			t.Errorf("want %d and %q, got %d and %.200s", test.want, test.says, got.Code, got.Body)
		}
	}
	if len(c.server.solves) != 0 || len(c.server.results.entries) != 0 {
		t.Error("a refused request holds a place")
	}
}

func TestNamesStayTextInDownloads(t *testing.T) {
	c := serve(t, Config{})
	id := c.solve(quick("job,Cut\n</script><b>x,1\n=1+1,2\n")).ID
	get := func(name string) []byte { return c.want(http.StatusOK, "GET", at(id, name), nil).Body }
	for _, name := range []string{"plan.html", "plan.svg"} {
		if text := string(get(name)); strings.Contains(text, "<b>x") || !strings.Contains(html.UnescapeString(text), "</script><b>x") {
			t.Errorf("%s does not show the name as typed", name)
		}
	}
	if text := string(get("plan.csv")); !strings.Contains(text, "=1+1") || regexp.MustCompile(`(?m)(^|,)"?=`).MatchString(text) {
		t.Errorf("a name is lost or is a formula: %s", text)
	}
	book, err := excelize.OpenReader(bytes.NewReader(get("plan.xlsx")))
	if err != nil {
		t.Fatal(err)
	}
	found := 0
	for _, s := range book.GetSheetList() {
		cells, _ := book.SearchSheet(s, "=1+1")
		for _, cell := range cells {
			if formula, _ := book.GetCellFormula(s, cell); formula == "" {
				found++
			}
		}
	}
	if found == 0 {
		t.Error("the workbook does not hold the name as text")
	}
}
