package web

import (
	"cmp"
	"embed"
	"net/http"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/examples"
)

//go:embed page
var page embed.FS

//go:embed page/frame.js
var frameScript string

func pageFile(w http.ResponseWriter, r *http.Request) error {
	name := cmp.Or(r.PathValue("name"), "index.html")
	data, err := page.ReadFile("page/" + name)
	if err != nil {
		return noRoute(w, r)
	}
	send(w, http.StatusOK, contentType(name), data)
	return nil
}

// frame is the empty document in which the page shows a report. A frame cannot
// send the token to fetch one itself, and with srcdoc it would share the page's policy.
func frame(w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Security-Policy", reportPolicy)
	send(w, http.StatusOK, contentType(".html"), []byte("<!doctype html><title>Report</title><script>"+frameScript+"</script>"))
	return nil
}

type exampleShop struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	About string `json:"about"`
}

var exampleShops = []exampleShop{
	{"workshop.csv", "Joinery", "A simple table of orders with due dates"},
	{"print-shop.json", "Print shop", "Several machines side by side"},
	{"paint-plant.json", "Paint plant", "Changeovers between colours"},
	{"three-factories.json", "Three factories", "Parts that must meet one deadline"},
}

func example(w http.ResponseWriter, r *http.Request) error {
	name := r.PathValue("name")
	data, err := examples.Files.ReadFile(name)
	if err != nil {
		return refuse(http.StatusNotFound, "there is no such example; /api/v1 lists them")
	}
	send(w, http.StatusOK, contentType(name), data)
	return nil
}

func (s *Server) about(w http.ResponseWriter, _ *http.Request) error {
	return writeJSON(w, http.StatusOK, struct {
		Version  string        `json:"version"`
		Limits   limits        `json:"limits"`
		Examples []exampleShop `json:"examples"`
		Reports  []string      `json:"reports"`
	}{flowcast.Version(), s.config.limits(), exampleShops, reportNames()})
}
